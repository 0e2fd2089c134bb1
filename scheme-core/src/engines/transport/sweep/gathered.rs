//! The flow along some batches, once it is laid out for the lanes.

use std::ops::Range;

use super::arrays::{Arrays, EXPANSION, FACES, VOLUMES, WORK};
use super::batch::BatchFlow;
use super::panel::Panel;
use crate::base::aligned::Aligned;
use crate::base::{Float, Result};

/// Room for the flow of a panel, or of all the lines of an axis. What is not used takes no memory.
#[derive(Default)]
pub(super) struct FlowStorage<T>([Aligned<T>; 4]);

impl<T: Float> FlowStorage<T> {
    pub fn reserve(&mut self, needed: usize, generous: usize) -> Result<()> {
        self.0.iter_mut().try_for_each(|buffer| buffer.reserve(needed, generous))
    }

    pub fn flow(&mut self, place: Range<usize>) -> GatheredFlow<'_, T> {
        GatheredFlow(self.0.each_mut().map(|buffer| &mut buffer[place.clone()]))
    }
}

/// Each array is in the place that it has among a sweep's inputs.
pub(super) struct GatheredFlow<'a, T>([&'a mut [T]; 4]);

impl<'a, T: Float> GatheredFlow<'a, T> {
    /// Gives up its first values.
    pub fn take(&mut self, length: usize) -> Self {
        Self(self.0.each_mut().map(|rest| rest.split_off_mut(..length).expect("it has room for every batch")))
    }

    /// Land is marked before any tracer is known to need the rest.
    pub fn read_land(&mut self, panel: &Panel<T>, arrays: &Arrays<T>) {
        panel.read(arrays, EXPANSION, self.0[EXPANSION]);
    }

    pub fn expansion(&self) -> &[T] {
        self.0[EXPANSION]
    }

    /// Gathers a panel's flow, and fills its ghosts.
    pub fn read(&mut self, panel: &Panel<T>, arrays: &Arrays<T>) {
        for place in [WORK, VOLUMES, FACES, EXPANSION] {
            if place != EXPANSION || !panel.settings.has_land {
                panel.read(arrays, place, self.0[place]);
            }
        }
        let is_read = [WORK, VOLUMES].map(|place| arrays.input(panel.settings, place).is_some());
        for (batch, place) in panel.batches() {
            let [work, volumes, faces, expansion] = self.0.each_mut().map(|array| &mut array[place.clone()]);
            batch.prepare_faces(faces, expansion);
            for (volumes, _) in [work, volumes].into_iter().zip(is_read).filter(|(_, is_read)| *is_read) {
                batch.extend(volumes, batch.ghosts(faces, volumes));
            }
        }
    }

    /// One batch's. `uniform` has its volumes, if one value stands for them all.
    pub fn of_batch<'b>(&'b self, place: Range<usize>, uniform: Option<&'b [T]>) -> BatchFlow<'b, T> {
        let [work, volumes, faces, _] = self.0.each_ref().map(|array| &array[place.clone()]);
        BatchFlow { work, volumes: uniform.unwrap_or(volumes), faces }
    }
}
