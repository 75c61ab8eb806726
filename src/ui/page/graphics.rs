//! WebGPU, or else WebGL 2, or else no 3D view. A canvas keeps its graphics for life, so each change is a
//! reload, and the tab remembers what has failed.

use std::sync::Arc;

use eframe::egui_wgpu::{RenderState, WgpuSetup, WgpuSetupCreateNew};
use serde::{Deserialize, Serialize};
use wgpu::{Backend, Backends};

use crate::platform::tab;
use crate::render::{DeviceFault, Gpu};
use crate::ui::graphics::{Adapters, Graphics};
use crate::ui::preferences::AdapterChoice;

const WEBGPU: &str = "WebGPU";
const WEBGL: &str = "WebGL 2";
/// A device that is lost this often has failed.
const MOST_LOSSES: u32 = 3;

#[derive(Default, Serialize, Deserialize)]
pub struct Failures {
    failed: Vec<String>,
    losses: u32,
}

impl Failures {
    pub fn recall() -> Self {
        let text = tab::recall_graphics().unwrap_or_default();
        serde_json::from_str(&text).unwrap_or_default()
    }

    /// Returns whether it could. If not, a reload would only fail in the same way.
    pub fn remember(&self) -> bool {
        serde_json::to_string(self).is_ok_and(|text| tab::remember_graphics(&text))
    }

    fn has_failed(&self, name: &str) -> bool {
        self.failed.iter().any(|failed| failed == name)
    }

    /// Returns whether there is anything else to try.
    pub fn note_fault(&mut self, in_use: Option<&str>, fault: &DeviceFault) -> bool {
        self.losses += 1;
        let has_failed = self.losses >= MOST_LOSSES || matches!(fault, DeviceFault::Refused(_));
        match in_use {
            Some(name) if has_failed => {
                self.failed.push(name.to_owned());
                self.losses = 0;
                true
            }
            _ => !has_failed,
        }
    }

    /// Likewise, when not even egui could start.
    pub fn note_no_start(&mut self) -> bool {
        let may_be_webgpu = tab::has_webgpu() && !self.has_failed(WEBGPU);
        self.failed.push(WEBGPU.to_owned());
        may_be_webgpu
    }

    /// For a device with all that its adapter has to give.
    pub fn setup(&self, choice: &AdapterChoice) -> WgpuSetup {
        let is_webgl_chosen = *choice == AdapterChoice::Named(WEBGL.to_owned());
        let mut setup = WgpuSetupCreateNew::without_display_handle();
        setup.instance_descriptor.backends =
            match tab::has_webgpu() && !is_webgl_chosen && !self.has_failed(WEBGPU) {
                true => Backends::BROWSER_WEBGPU,
                false => Backends::GL,
            };
        setup.device_descriptor = Arc::new(|adapter| wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            ..Default::default()
        });
        setup.into()
    }

    /// What the editor gets of the device that egui has.
    pub fn graphics(
        &self,
        state: RenderState,
        choice: &AdapterChoice,
    ) -> (Option<Graphics>, Adapters) {
        let info = state.adapter.get_info();
        log::info!("{info:?}");
        let mut gpu = Gpu::of(&state.adapter, state.device.clone(), state.queue.clone());
        let name = match info.backend {
            Backend::BrowserWebGpu => WEBGPU,
            _ => WEBGL,
        };
        gpu.is_software |= name == WEBGPU && tab::is_webgpu_software();

        let has_3d = *choice != AdapterChoice::Without && !self.has_failed(name);
        let available = tab::has_webgpu()
            .then_some(WEBGPU)
            .into_iter()
            .chain([WEBGL]);
        let adapters = Adapters {
            available: available.map(str::to_owned).collect(),
            in_use: has_3d.then(|| name.to_owned()),
            failed: self.failed.clone(),
        };
        let graphics = has_3d.then_some(Graphics {
            state,
            gpu,
            trial: None,
            is_after_loss: self.losses > 0,
        });
        (graphics, adapters)
    }
}
