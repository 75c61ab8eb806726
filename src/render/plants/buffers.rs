//! Instances on the device, in as many buffers as its limit calls for.

use std::ops::Range;

use super::forest::Instance;
use crate::render::Gpu;
use crate::render::resources::buffer;

/// Drivers allow more, but may not find the room in one piece.
const MOST_BYTES: u64 = 64 << 20;

#[derive(Clone)]
pub struct InstanceBuffers {
    buffers: Vec<wgpu::Buffer>,
    /// The instances in each but the last.
    each: u32,
}

impl InstanceBuffers {
    pub fn new(gpu: &Gpu, instances: &[Instance]) -> Self {
        let bytes = gpu.device.limits().max_buffer_size.min(MOST_BYTES);
        let each = bytes as usize / size_of::<Instance>();
        let upload = |part: &[Instance]| buffer(gpu, wgpu::BufferUsages::VERTEX, part);
        Self {
            buffers: instances.chunks(each).map(upload).collect(),
            each: each as u32,
        }
    }

    /// Draws each run of instances with its number of vertices, and returns the triangles.
    pub fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        runs: impl IntoIterator<Item = (u32, Range<u32>)>,
    ) -> u64 {
        let mut triangles = 0;
        let mut bound = None;
        for (vertices, mut run) in runs {
            triangles += u64::from(vertices / 3) * run.len() as u64;
            while !run.is_empty() {
                let index = run.start / self.each;
                if bound.replace(index) != Some(index) {
                    pass.set_vertex_buffer(0, self.buffers[index as usize].slice(..));
                }
                let first = run.start % self.each;
                let count = (run.end - run.start).min(self.each - first);
                pass.draw(0..vertices, first..first + count);
                run.start += count;
            }
        }
        triangles
    }
}
