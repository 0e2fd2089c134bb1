//! The arrays that one sweep reads and writes.

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, ArrayView4, ArrayViewMut3, Axis};

use super::settings::{FlowSource, SweepSettings};

/// The tracers that share one pass over the flow.
pub(crate) const GROUP: usize = 8;

pub(crate) type TracerViews<'a, T> = ArrayVec<ArrayViewMut3<'a, T>, GROUP>;

/// The places of the arrays among a sweep's inputs. The tracers come last.
pub(super) const WORK: usize = 0;
pub(super) const VOLUMES: usize = 1;
pub(super) const FACES: usize = 2;
pub(super) const EXPANSION: usize = 3;
pub(super) const TRACERS: usize = 4;

/// Once turned, each is indexed `[outer][along][line]`.
pub(crate) struct Arrays<'a, T> {
    pub tracers: TracerViews<'a, T>,
    /// The volumes between sweeps.
    pub work: ArrayViewMut3<'a, T>,
    pub volumes: ArrayView3<'a, T>,
    /// Fluxes or conductances.
    pub faces: ArrayView3<'a, T>,
    /// Each cell's net outflow over its volume, and NaN on land, if either matters.
    pub expansion: Option<ArrayView3<'a, T>>,
    /// The halos of each input: those below, those above, and one sheet more for the last face.
    pub halos: Option<ArrayView4<'a, T>>,
}

impl<T> Arrays<'_, T> {
    pub(super) fn turned(mut self, axes: [usize; 3]) -> Self {
        self.tracers.iter_mut().chain([&mut self.work]).for_each(|array| array.permute_axes(axes));
        let read = [&mut self.volumes, &mut self.faces].into_iter().chain(&mut self.expansion);
        read.for_each(|array| *array = array.permuted_axes(axes));
        self
    }

    pub(super) fn split_at(self, axis: Axis, index: usize) -> [Self; 2] {
        let tracers: (TracerViews<T>, TracerViews<T>) =
            self.tracers.into_iter().map(|tracer| tracer.split_at(axis, index)).unzip();
        let work = self.work.split_at(axis, index);
        let volumes = self.volumes.split_at(axis, index);
        let faces = self.faces.split_at(axis, index);
        let expansion = self.expansion.map(|array| array.split_at(axis, index)).unzip();
        let halos = self.halos.map(|halos| halos.split_at(Axis(axis.0 + 1), index)).unzip();
        [
            (tracers.0, work.0, volumes.0, faces.0, expansion.0, halos.0),
            (tracers.1, work.1, volumes.1, faces.1, expansion.1, halos.1),
        ]
        .map(|(tracers, work, volumes, faces, expansion, halos)| Self {
            tracers,
            work,
            volumes,
            faces,
            expansion,
            halos,
        })
    }

    /// The same arrays, for a shorter time.
    pub(super) fn reborrow(&mut self) -> Arrays<'_, T> {
        Arrays {
            tracers: self.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect(),
            work: self.work.view_mut(),
            volumes: self.volumes.view(),
            faces: self.faces.view(),
            expansion: self.expansion.as_ref().map(|expansion| expansion.view()),
            halos: self.halos.as_ref().map(|halos| halos.view()),
        }
    }

    /// The array in this place, if the sweep reads it.
    pub(super) fn input(&self, settings: &SweepSettings, place: usize) -> Option<ArrayView3<'_, T>> {
        let SweepSettings { kind, source, uniform_volume, .. } = *settings;
        let uses_volumes = kind.reads_volumes() || source == FlowSource::ArraysToKeep;
        match place {
            ..TRACERS if source == FlowSource::Kept => None,
            WORK => kind.reads_work().then(|| self.work.view()),
            VOLUMES => (uses_volumes && uniform_volume.is_none()).then(|| self.volumes.view()),
            FACES => Some(self.faces.view()),
            EXPANSION => self.expansion.as_ref().map(|expansion| expansion.view()),
            _ => self.tracers.get(place - TRACERS).map(|tracer| tracer.view()),
        }
    }

    pub(super) fn inputs(
        &self,
        settings: &SweepSettings,
    ) -> impl Iterator<Item = (usize, ArrayView3<'_, T>)> {
        (0..TRACERS + self.tracers.len()).filter_map(move |place| Some((place, self.input(settings, place)?)))
    }

    /// An input and its halos. Each piece has the row at which it starts.
    pub(super) fn pieces(
        &self,
        settings: &SweepSettings,
        place: usize,
    ) -> ArrayVec<(usize, ArrayView3<'_, T>), 3> {
        let Some(own) = self.input(settings, place) else { return ArrayVec::new() };
        let Some(halos) = &self.halos else { return [(0, own)].into_iter().collect() };
        let rows = self.work.dim().1;
        let below = settings.halos[0];
        let (lower, upper) = halos.index_axis(Axis(0), place).split_at(Axis(1), below);
        [(0, lower), (below, own.split_at(Axis(1), rows).0), (below + rows, upper)].into()
    }
}
