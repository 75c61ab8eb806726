//! Every service. A web worker is told only the name of its own.

use crate::platform::{self, Service};
use crate::ui::dialogs::build_job::Builder;
use crate::ui::dialogs::seeds::SeedPainter;
use crate::ui::inspector::histogram::Histogrammer;
use crate::ui::inspector::import::FileReader;
use crate::ui::preview::Previewer;
use crate::ui::search::pictures::OfferPainter;

pub fn serve(name: &str) {
    match name {
        Previewer::NAME => platform::serve::<Previewer>(),
        Builder::NAME => platform::serve::<Builder>(),
        SeedPainter::NAME => platform::serve::<SeedPainter>(),
        OfferPainter::NAME => platform::serve::<OfferPainter>(),
        Histogrammer::NAME => platform::serve::<Histogrammer>(),
        FileReader::NAME => platform::serve::<FileReader>(),
        _ => panic!("the service \"{name}\" is not listed"),
    }
}
