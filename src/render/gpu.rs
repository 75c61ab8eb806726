//! The graphics device.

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
    #[error("a picture can be at most {limit} pixels a side on this graphics adapter")]
    TooLarge { limit: usize },
    #[error("the picture cannot be read back: {0}")]
    ReadBack(String),
}

fn read_back_failed(cause: impl std::error::Error) -> RenderError {
    RenderError::ReadBack(cause.to_string())
}

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Whether it is the processor standing in for a graphics card.
    pub is_software: bool,
}

impl Gpu {
    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self {
            device,
            queue,
            is_software: adapter.get_info().device_type == wgpu::DeviceType::Cpu,
        }
    }

    /// A device for drawing off screen. `largest_texture` caps the adapter's own limit.
    pub fn headless(largest_texture: u32) -> Result<Self, RenderError> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .map_err(|_| RenderError::NoAdapter)?;
        let max_texture_dimension_2d = adapter
            .limits()
            .max_texture_dimension_2d
            .min(largest_texture);
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits {
                max_texture_dimension_2d,
                ..adapter.limits()
            },
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        Ok(Self::new(&adapter, device, queue))
    }

    pub fn largest_texture(&self) -> usize {
        self.device.limits().max_texture_dimension_2d as usize
    }

    /// Waits for the device, and returns a texture of four bytes a pixel, row after row.
    pub fn read(&self, texture: &wgpu::Texture) -> Result<Vec<u8>, RenderError> {
        let row_bytes = 4 * texture.width();
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let size = u64::from(stride) * u64::from(texture.height());
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(stride),
            rows_per_image: None,
        };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        let (sender, receiver) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |mapped| {
            drop(sender.send(mapped))
        });
        self.device
            .poll(wgpu::PollType::wait_indefinitely())
            .map_err(read_back_failed)?;
        receiver
            .recv()
            .map_err(read_back_failed)?
            .map_err(read_back_failed)?;
        Ok(buffer
            .get_mapped_range(..)
            .chunks(stride as usize)
            .flat_map(|row| &row[..row_bytes as usize])
            .copied()
            .collect())
    }
}
