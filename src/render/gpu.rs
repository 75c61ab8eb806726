//! The graphics device.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::adapters::headless_candidates;
use crate::platform::{ABILITIES, Instant};

/// The shaders write sRGB themselves, which is what egui expects of a texture.
pub const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const MULTISAMPLES: u32 = 4;

/// What has put a device out of use.
#[derive(Clone, Debug, thiserror::Error)]
pub enum DeviceFault {
    /// As when a driver is reset or updated, or a laptop wakes. A new device may well work.
    #[error("the graphics device was lost ({0})")]
    Lost(String),
    #[error("the graphics device ran out of memory")]
    OutOfMemory,
    /// A new device would refuse the same.
    #[error("the graphics adapter cannot draw this ({0})")]
    Refused(String),
}

#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error(
        "no graphics adapter was found (Vulkan, Direct3D 12, Metal or OpenGL). Install a graphics \
         driver, or on Linux the software one in mesa-vulkan-drivers; `orograph build` needs \
         neither"
    )]
    NoAdapter,
    #[error("the graphics adapter cannot be used: {0}")]
    Device(#[from] wgpu::RequestDeviceError),
    #[error(transparent)]
    Fault(#[from] DeviceFault),
    #[error("a picture can be at most {limit} pixels a side on this graphics adapter")]
    TooLarge { limit: usize },
    #[error("the picture cannot be read back: {0}")]
    ReadBack(String),
}

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Whether it is the processor standing in for a graphics card.
    pub is_software: bool,
    /// Mesa's llvmpipe takes minutes over one small frame with it.
    pub(super) hangs_on_anisotropy: bool,
    /// For each pixel, to smooth edges.
    pub(super) most_samples: u32,
    /// The first, since the rest only follow from it.
    fault: Arc<OnceLock<DeviceFault>>,
}

impl Gpu {
    /// A device with all that the adapter has to give.
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self, RenderError> {
        Self::within(adapter, adapter.limits())
    }

    /// A device that is held to some limits, as a lesser adapter's would be.
    pub fn within(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<Self, RenderError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        Ok(Self::of(adapter, device, queue))
    }

    pub fn of(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let has_multisampling = [COLOR_FORMAT, DEPTH_FORMAT].iter().all(|&format| {
            let features = adapter.get_texture_format_features(format);
            features.flags.sample_count_supported(MULTISAMPLES)
        });

        let gpu = Self {
            device,
            queue,
            is_software: adapter.get_info().device_type == wgpu::DeviceType::Cpu,
            hangs_on_anisotropy: adapter.get_info().name.contains("llvmpipe"),
            most_samples: if has_multisampling { MULTISAMPLES } else { 1 },
            fault: Arc::default(),
        };
        gpu.catch_faults();
        gpu
    }

    /// Left to itself, wgpu panics on an error, and says nothing of a loss.
    fn catch_faults(&self) {
        let fault = self.fault.clone();
        self.device
            .set_device_lost_callback(move |reason, message| {
                let cause = if message.is_empty() {
                    format!("{reason:?}")
                } else {
                    message
                };
                fault.set(DeviceFault::Lost(cause)).ok();
            });

        let fault = self.fault.clone();
        self.device.on_uncaptured_error(Arc::new(move |error| {
            let cause = match error {
                wgpu::Error::OutOfMemory { .. } => DeviceFault::OutOfMemory,
                other => DeviceFault::Refused(other.to_string()),
            };
            fault.set(cause).ok();
        }));
    }

    /// Does some work off screen on the best adapter that can do it.
    pub fn on_any_adapter<T>(
        mut work: impl FnMut(Self) -> Result<T, RenderError>,
    ) -> Result<T, RenderError> {
        let mut first_failure = None;
        for candidate in headless_candidates() {
            match Self::open(&candidate.adapter).and_then(&mut work) {
                Ok(result) => return Ok(result),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        Err(first_failure.unwrap_or(RenderError::NoAdapter))
    }

    pub fn check(&self) -> Result<(), DeviceFault> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    /// For all that has been submitted. A device that fails meanwhile says so in [`Self::check`]. A
    /// browser's page cannot wait, and only hears of what is done.
    pub fn wait(&self) {
        let how_long = match ABILITIES.has_threads {
            true => wgpu::PollType::wait_indefinitely(),
            false => wgpu::PollType::Poll,
        };
        self.device.poll(how_long).ok();
    }

    /// Submits some commands, to learn how long they take by themselves.
    pub(super) fn submit_timed(&self, commands: wgpu::CommandBuffer) -> Arc<OnceLock<Duration>> {
        /// A page hears that work is done only between the frames of its screen.
        const PAGES_LAG: Duration = Duration::from_millis(16);

        self.queue.submit([]);
        self.wait();

        let took = Arc::new(OnceLock::new());
        let told = took.clone();
        let began = Instant::now();
        self.queue.submit([commands]);
        self.queue.on_submitted_work_done(move || {
            let lag = PAGES_LAG * u32::from(!ABILITIES.has_threads);
            told.set(began.elapsed().saturating_sub(lag)).ok();
        });
        self.wait();
        took
    }

    pub fn largest_texture(&self) -> usize {
        self.device.limits().max_texture_dimension_2d as usize
    }

    /// The longest side of a picture that can be drawn and read back.
    pub fn largest_picture(&self) -> usize {
        const MOST: u64 = 8192;

        let row_pixels = u64::from(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4);
        let side = (self.device.limits().max_buffer_size / 4).isqrt().min(MOST);
        self.largest_texture()
            .min((side - side % row_pixels) as usize)
    }
}
