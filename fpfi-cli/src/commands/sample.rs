//! `fpfi sample`.

use fpfi::{AnyFamily, Batches, Family, Labels, PartialMatching, Samples, Sampling};

use crate::args::{
    FamilyArgs, OrderArg, OutputArgs, PrintArgs, SymmetryArg, Threads, WeightArg, WhereArg,
};
use crate::destination::Destination;
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::status;

/// Print matchings drawn uniformly at random
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi sample ann,bob,cy,di\n  fpfi sample 26 -n 5 --seed 1\n  fpfi sample 60 --where genus=2\n  \
    fpfi sample @people.csv --column name --apart team"
)]
#[command(mut_arg("weighted", |arg| arg.conflicts_with_all(["conditions", "up_to", "approximate", "distinct"])))]
#[command(mut_arg("conditions", |arg| arg.conflicts_with_all(["up_to", "approximate"])))]
pub(crate) struct Args {
    /// How many to draw
    #[arg(short = 'n', value_name = "K", default_value_t = 1)]
    samples: u64,

    /// Give the same samples on every run and release; for repeatability, not secrecy
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// Draw without replacement
    #[arg(long)]
    distinct: bool,

    /// With rules: always find a valid random pairing, though not an exactly uniform one
    #[arg(long)]
    approximate: bool,
    /// With --seed: take the method of a run without one; the samples then repeat only within one release
    #[arg(
        long,
        value_name = "fastest",
        hide_possible_values = true,
        conflicts_with = "approximate"
    )]
    sampler: Option<Sampler>,
    #[command(flatten)]
    selection: WhereArg,
    #[command(flatten)]
    weights: WeightArg,

    #[command(flatten)]
    order: OrderArg,

    #[command(flatten)]
    symmetry: SymmetryArg,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    family: FamilyArgs,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Sampler {
    Fastest,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (destination, notes) = (self.print.open(&self.output)?, self.output.notes);
        let sampling = Sampling::new()
            .seed(self.seed)
            .fastest(self.sampler.is_some())
            .approximate(self.approximate);
        let ranked = [("--with-rank", self.print.with_rank)];
        if let Some((classes, labels)) =
            self.symmetry.classes(&self.family, self.order, &ranked, notes)?
        {
            status::doing("drawing a sample");
            let all = AnyFamily::new(labels.points(), None, None, None)?;
            return self.print_samples(
                sampling.start(classes.sampler()?)?.into_partial(),
                &all,
                &labels,
                destination,
            );
        }
        if self.weights.weighted {
            let matchings = self.family.build_weighted(self.order, notes)?;
            let (weighted, labels) = (matchings.weighted(), matchings.labels());
            status::doing("drawing a sample");
            let sampler = weighted.sampler().map_err(|error| Failure::labelled(error, labels))?;
            return self.print_samples(
                sampling.start(sampler)?,
                weighted.family(),
                labels,
                destination,
            );
        }
        let matchings = self.family.build(self.order, notes)?;
        let selected = matchings.such_that(&self.selection.conditions)?;
        let (family, labels) = (matchings.family(), matchings.labels());
        status::doing("drawing a sample");
        let samples = if self.selection.conditions.is_empty() {
            self.advise_fastest();
            sampling.of(family)
        } else {
            selected.selection().sampler().and_then(|sampler| sampling.start(sampler))
        };
        self.print_samples(
            samples.map_err(|error| Failure::labelled(error, labels))?,
            family,
            labels,
            destination,
        )
    }

    fn advise_fastest(&self) {
        if self.seed.is_some()
            && self.sampler.is_none()
            && !self.approximate
            && self.family.set.has_rules()
            && !self.family.crossing.noncrossing
        {
            status::advise(
                "a seed keeps the method of older releases, and --sampler fastest can be much quicker",
            );
        }
    }

    fn print_samples(
        &self,
        samples: Samples<'_, PartialMatching>,
        family: &AnyFamily,
        labels: &Labels,
        destination: Destination,
    ) -> Result {
        self.print.note_on_labels(labels, self.output.notes);
        let batches = if self.distinct {
            Batches::distinct(samples, self.samples, self.family.set.rules.budget())?
        } else {
            Batches::samples(samples, self.samples)
        };
        let progress =
            Progress::new("drawing samples", self.output.notes, &destination, Some(self.samples));
        let mut writer = self.print.family_writer(
            destination,
            Some(self.samples),
            (family.points(), family.pairs()),
        )?;
        let batches = self
            .print
            .ranked(batches, family)
            .threads(self.threads.get())
            .watched(progress.watch());
        self.threads.limit_global_pool();
        batches.print(labels, &mut writer)?;
        Ok(writer.finish()?.commit()?)
    }
}
