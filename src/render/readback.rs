//! A picture on its way back from the graphics device.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

use image::RgbaImage;

use super::gpu::{Gpu, RenderError};

pub struct Readback {
    gpu: Gpu,
    buffer: wgpu::Buffer,
    size: [u32; 2],
    /// From one row to the next, in bytes.
    stride: u32,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Readback {
    /// Of a texture of four bytes a pixel.
    pub(super) fn start(gpu: &Gpu, texture: &wgpu::Texture) -> Result<Self, RenderError> {
        gpu.check()?;
        let stride = (4 * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(stride) * u64::from(texture.height()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });

        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(stride),
            rows_per_image: None,
        };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            texture.size(),
        );
        gpu.queue.submit([encoder.finish()]);

        let (sender, mapped) = channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| {
            drop(sender.send(result))
        });
        Ok(Self {
            gpu: gpu.clone(),
            buffer,
            size: [texture.width(), texture.height()],
            stride,
            mapped,
        })
    }

    /// Waits for it, where that can be done. Elsewhere it is `None` until the picture has come.
    pub fn finish(&self) -> Option<Result<RgbaImage, RenderError>> {
        self.gpu.wait();
        let failure = match (self.gpu.check(), self.mapped.try_recv()) {
            (Ok(()), Ok(Ok(()))) => return Some(Ok(self.picture())),
            (Ok(()), Err(TryRecvError::Empty)) => return None,
            (Err(fault), _) => fault.into(),
            (_, Ok(Err(cause))) => RenderError::ReadBack(cause.to_string()),
            (_, Err(cause)) => RenderError::ReadBack(cause.to_string()),
        };
        Some(Err(failure))
    }

    fn picture(&self) -> RgbaImage {
        let [width, height] = self.size;
        let mut bytes = Vec::new();
        for row in self
            .buffer
            .get_mapped_range(..)
            .chunks(self.stride as usize)
        {
            bytes.extend_from_slice(&row[..4 * width as usize]);
        }
        RgbaImage::from_raw(width, height, bytes).expect("the buffer has every row")
    }
}
