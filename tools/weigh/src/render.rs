//! The text of a `weights.rs`.

/// `base + slope × component`.
#[derive(Clone, Copy)]
pub struct Line {
    pub base: u128,
    pub slope: u128,
}

/// What one benchmark costs. Time is in picoseconds.
pub struct Cost {
    pub name: String,
    /// The component's name and range.
    pub component: Option<(String, u32, u32)>,
    pub time: Line,
    pub proof: Line,
    pub reads: Line,
    pub writes: Line,
}

impl Cost {
    fn signature(&self) -> String {
        let parameter = self.component.as_ref().map_or(String::new(), |(name, ..)| format!("{name}: u32"));
        format!("fn {}({parameter}) -> Weight", self.name)
    }

    fn declaration(&self) -> String {
        let range = self.component.as_ref().map(|(name, low, high)| format!(", for `{name}` in {low}..={high}"));
        format!("    /// The benchmark `{}`{}.\n    {};\n", self.name, range.unwrap_or_default(), self.signature())
    }

    fn definition(&self) -> String {
        let part = |of: fn(Line) -> u128| {
            let [time, proof, reads, writes] =
                [self.time, self.proof, self.reads, self.writes].map(of).map(grouped);
            format!("cost::<Db>({time}, {proof}, {reads}, {writes})")
        };
        let each = self.component.as_ref().map(|(name, ..)| {
            format!(".saturating_add({}.saturating_mul({name}.into()))", part(|line| line.slope))
        });
        format!(
            "    {} {{\n        {}{}\n    }}\n",
            self.signature(),
            part(|line| line.base),
            each.unwrap_or_default()
        )
    }
}

fn grouped(number: u128) -> String {
    if number < 1_000 { number.to_string() } else { format!("{}_{:03}", grouped(number / 1_000), number % 1_000) }
}

pub fn weights(costs: &[Cost]) -> String {
    let cpu = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cpu = cpu
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or("an unknown processor", |(_, name)| name);
    let declarations: String = costs.iter().map(Cost::declaration).collect();
    let definitions: String = costs.iter().map(Cost::definition).collect();
    format!(
        "//! Written by `scripts/weights` on {cpu}. Do not edit.
//!
//! Proof sizes are as measured on a nearly empty state. A parachain must benchmark its own.

use core::marker::PhantomData;
use frame_support::{{traits::Get, weights::{{RuntimeDbWeight, Weight}}}};

/// The weights that the pallet needs.
pub trait WeightInfo {{
{declarations}}}

/// The measured weights, with `Db` as the cost of a read and a write.
pub struct Measured<Db>(PhantomData<Db>);

/// The measured weights, on the database of the runtime `T`.
pub type SubstrateWeight<T> = Measured<<T as frame_system::Config>::DbWeight>;

fn cost<Db: Get<RuntimeDbWeight>>(picoseconds: u64, proof_bytes: u64, reads: u64, writes: u64) -> Weight {{
    Weight::from_parts(picoseconds, proof_bytes).saturating_add(Db::get().reads_writes(reads, writes))
}}

impl<Db: Get<RuntimeDbWeight>> WeightInfo for Measured<Db> {{
{definitions}}}
"
    )
}
