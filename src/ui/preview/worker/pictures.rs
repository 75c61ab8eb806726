//! The pictures of the land in view, from the first to the finished one.

use std::sync::Arc;
use std::time::Duration;

use super::Previewer;
use crate::eval::{Land, LandPorts, NodeError, Quality};
use crate::field::{Cancelled, Progress, Window};
use crate::platform::{self, Instant};
use crate::render::LandTextures;
use crate::ui::preview::messages::{Picture, PreviewJob, Update};
use crate::ui::preview::retouch::Finished;
use crate::ui::preview::stages::{Stage, identity};

/// Costly work cannot always stop at once, so in a drag it waits this long for the next edit.
const LINGER: Duration = Duration::from_millis(100);

/// Whether any plants are what is being worked on, and not one part of a finished land.
fn shows_plants_alone(ports: LandPorts) -> bool {
    [ports.color, ports.splat, ports.light]
        .iter()
        .all(Option::is_none)
}

impl Previewer {
    /// The index of the first stage that would show anything new.
    fn first_stage(&mut self, job: &PreviewJob, stages: &[Stage]) -> usize {
        let identity = identity(job.ports, &self.keys);
        let sent = self.whole.as_ref().filter(|whole| whole.0 == identity);
        let done = sent
            .and_then(|(_, sent)| stages.iter().position(|stage| stage == sent))
            .map(|index| index + 1);
        // Land that has only moved under a roaming camera stays in view until its successor is as
        // fine.
        let moved = sent.map(|_| stages.len() - 1);
        let cached = stages.iter().rposition(|&(window, quality)| {
            self.evaluator
                .is_cached(&job.order.graph, &job.ports.wants(window), quality)
        });
        done.or(moved).unwrap_or(0).max(cached.unwrap_or(0))
    }

    pub(super) fn send_whole(
        &mut self,
        job: &PreviewJob,
        stages: &[Stage],
    ) -> Result<(), Cancelled> {
        let last = stages.len() - 1;
        let mut first = self.first_stage(job, stages);
        if self.whole.is_none() && self.finished.is_none() && first == 0 {
            job.ports.start_textures(&job.order.graph);
        }
        // Coarser stages would only take from a retouched picture.
        if first < last && self.send_retouched(job, stages[last].0) {
            first = last;
            self.linger(job)?;
        }

        let mut began = Instant::now();
        for (index, &(window, quality)) in stages.iter().enumerate().skip(first) {
            // A draft is never cancelled, or a slider in constant motion would show nothing.
            let progress = match quality {
                Quality::Draft => Progress::default(),
                Quality::Final => job.progress.clone(),
            };
            let relief = self.finished_relief(job, window).filter(|_| index < last);
            let land = self.land_to_show(job, window, quality, relief.is_some(), &progress)?;
            let picture = land.map(|land| self.picture(job, land, relief.as_deref()));

            // A repainted picture has the earlier plants, so it must never pass for the last stage.
            let counts_as = if relief.is_some() {
                Quality::Draft
            } else {
                quality
            };
            let sent = (identity(job.ports, &self.keys), (window, counts_as));
            (self.whole, self.close_up) = (picture.is_ok().then_some(sent), None);
            self.send(Update::Whole(picture.clone()));
            let Ok(picture) = picture else {
                return job.progress.check();
            };
            if relief.is_none() {
                self.finished = (quality == Quality::Final).then(|| Finished {
                    graph: job.order.graph.clone(),
                    ports: job.ports,
                    keys: self.keys.clone(),
                    whole: picture,
                    close_up: None,
                });
            }

            job.progress.check()?;
            if quality == Quality::Draft {
                self.send_thumbnails(job, true)?;
                self.linger(job)?;
                began = Instant::now();
            } else if index == last {
                self.refining = began.elapsed();
            }
        }
        Ok(())
    }

    /// The finished picture, if it shows the same ground as `window`.
    fn finished_on(&self, window: Window) -> Option<&Finished> {
        self.finished.as_ref().filter(|finished| {
            let own = finished.whole.land.relief.height.window();
            !own.grid.endless && !window.grid.endless && own.grid.size_m == window.grid.size_m
        })
    }

    /// The finished picture's textures, if the job has changed only what lies on their ground, and they
    /// are as fine as `window`.
    fn finished_relief(&self, job: &PreviewJob, window: Window) -> Option<Arc<LandTextures>> {
        let relief = |ports: LandPorts| LandPorts {
            height: ports.height,
            water: ports.water,
            plants: ports.plants.filter(|_| shows_plants_alone(ports)),
            ..LandPorts::default()
        };
        let finished = self.finished_on(window)?;
        let is_same = identity(relief(finished.ports), &finished.keys)
            == identity(relief(job.ports), &self.keys)
            && finished.ports.plants.is_some() == job.ports.plants.is_some()
            && finished.whole.land.relief.height.window().count() >= window.count();
        is_same.then(|| finished.whole.textures.clone())
    }

    /// Returns whether it could.
    fn send_retouched(&mut self, job: &PreviewJob, window: Window) -> bool {
        let is_usable = self.finished_on(window).is_some();
        let Some(finished) = self.finished.as_ref().filter(|_| is_usable) else {
            return false;
        };
        let Some((land, runs)) = finished.retouched(
            &mut self.evaluator,
            &job.order.graph,
            &self.keys,
            job.ports,
            &job.view,
        ) else {
            return false;
        };

        // Shadows come from the whole land alone, so the patch needs none.
        let patch = Picture {
            textures: Arc::new(LandTextures::new(&land, job.order.largest_texture)),
            land: Arc::new(land),
        };
        let whole = finished.whole.clone();
        (self.whole, self.close_up) = (None, None);
        self.send(Update::Retouched { whole, patch });
        self.record(&job.order.graph, runs, Quality::Final);
        true
    }

    fn linger(&self, job: &PreviewJob) -> Result<(), Cancelled> {
        let began = Instant::now();
        while job.order.is_in_gesture && self.refining > LINGER && began.elapsed() < LINGER {
            job.progress.check()?;
            platform::sleep(Duration::from_millis(1));
        }
        job.progress.check()
    }

    pub(super) fn send_close_up(&mut self, job: &PreviewJob) -> Result<(), Cancelled> {
        let Some(window) = job
            .order
            .request
            .close_up
            .filter(|&window| self.close_up != Some(window))
        else {
            return Ok(());
        };
        let ports = job.ports.without_plants();
        if let Ok(land) = self.land(
            &job.order.graph,
            ports,
            window,
            Quality::Final,
            &job.progress,
        )? {
            let picture = self.picture(job, land, None);
            let shown = identity(job.ports, &self.keys);
            let is_its =
                |finished: &&mut Finished| identity(finished.ports, &finished.keys) == shown;
            if let Some(finished) = self.finished.as_mut().filter(is_its) {
                finished.close_up = Some(picture.clone());
            }
            self.close_up = Some(window);
            self.send(Update::CloseUp(picture));
        }
        Ok(())
    }

    fn land_to_show(
        &mut self,
        job: &PreviewJob,
        window: Window,
        quality: Quality,
        has_plants_already: bool,
        progress: &Progress,
    ) -> Result<Result<Land, NodeError>, Cancelled> {
        // Plants are slow to place, and add nothing to a draft.
        let is_bare_draft = quality == Quality::Draft && !shows_plants_alone(job.ports);
        let plants = job
            .ports
            .plants
            .filter(|_| !is_bare_draft && !has_plants_already);
        self.land(
            &job.order.graph,
            LandPorts {
                plants,
                ..job.ports
            },
            window,
            quality,
            progress,
        )
    }

    /// With the ground and plants of `relief`, if there is one.
    fn picture(&self, job: &PreviewJob, land: Land, relief: Option<&LandTextures>) -> Picture {
        let textures = match relief {
            Some(relief) => relief.repainted(&land, job.order.largest_texture),
            None => LandTextures::new(&land, job.order.largest_texture),
        };
        textures.prepare_for(&job.view);
        Picture {
            land: Arc::new(land),
            textures: Arc::new(textures),
        }
    }
}
