//! The graphics adapters of this machine, in the order in which they are worth trying.

use std::panic::{AssertUnwindSafe, catch_unwind};

use wgpu::{Backend, Backends, DeviceType};

/// Between equal adapters, the earlier is tried first. Direct3D's usual compiler is slow on a shader
/// as large as ours.
const BACKENDS: [Backend; 4] = [Backend::Vulkan, Backend::Metal, Backend::Dx12, Backend::Gl];

#[derive(Clone)]
pub struct Candidate {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    /// With its backend, since one card is offered by several. Preferences keep it.
    pub name: String,
}

/// Those that this program has, and that `WGPU_BACKEND` allows.
pub fn backends() -> Vec<Backend> {
    let wanted = Backends::all().with_env() & wgpu::Instance::enabled_backend_features();
    let is_wanted = |&backend: &Backend| wanted.contains(backend.into());
    BACKENDS.into_iter().filter(is_wanted).collect()
}

pub fn backend_name(backend: Backend) -> &'static str {
    match backend {
        Backend::Vulkan => "Vulkan",
        Backend::Metal => "Metal",
        Backend::Dx12 => "Direct3D 12",
        Backend::Gl => "OpenGL",
        Backend::BrowserWebGpu => "WebGPU",
        Backend::Noop => "no backend",
    }
}

/// Each backend gets an instance of its own, so that one that fails leaves the others.
pub fn candidates_of(backend: Backend, descriptor: wgpu::InstanceDescriptor) -> Vec<Candidate> {
    let backends = Backends::from(backend);
    let find = || {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            ..descriptor
        });
        let mut candidates = Vec::new();
        for adapter in pollster::block_on(instance.enumerate_adapters(backends)) {
            let name = format!("{} ({})", adapter.get_info().name, backend_name(backend));
            candidates.push(Candidate {
                instance: instance.clone(),
                adapter,
                name,
            });
        }
        candidates
    };
    catch_unwind(AssertUnwindSafe(find)).unwrap_or_default()
}

/// Cards first, and last the processor standing in for one.
pub fn sort_best_first(candidates: &mut [Candidate]) {
    candidates.sort_by_key(|candidate| match candidate.adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
}

/// For drawing with no window.
pub fn headless_candidates() -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for backend in backends() {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        candidates.extend(candidates_of(backend, descriptor));
    }
    sort_best_first(&mut candidates);
    candidates
}
