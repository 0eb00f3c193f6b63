//! The monotone span program of a policy, applied gate by gate so that its matrix is never built.
//!
//! A gate that is handed the vector `v` takes `threshold − 1` new columns `e₁, e₂, …` and hands on:
//!
//! | gate | to child `i`, from 1 | recombined by |
//! |---|---|---|
//! | `n` of `n` | `v + e₁`, `e₂ − e₁`, …, `−eₙ₋₁` | their sum |
//! | `k` of `n` | `v + Σⱼ C(i, j)·eⱼ` | Lagrange interpolation at 0 |
//!
//! The second is Shamir's sharing in the basis of binomial coefficients, where each child's share
//! follows from the last one's by additions alone. The root is handed column 0.

use super::subject::Subject;
use crate::policy::{Access, Policy, PolicyError, Tree};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use ark_bls12_381::Fr;
use ark_ff::{Field, batch_inversion};
use core::ops::Neg;

pub(crate) struct SpanProgram<'a> {
    root: Branch,
    /// What labels each row, from left to right. An identity or an account comes last.
    pub(super) rows: Vec<Subject<'a>>,
    pub(super) columns: usize,
}

enum Branch {
    Row(usize),
    Gate { threshold: usize, first_column: usize, children: Vec<Branch> },
}

impl<'a> SpanProgram<'a> {
    /// The program of an access rule that uses no attribute more than 255 times.
    pub(super) fn new(access: &'a Access) -> Result<Self, PolicyError> {
        let identity = access.identity.as_ref().map(|identity| (2, Subject::Identity(identity.as_bytes())));
        Self::joined(&access.policy, identity)
    }

    /// The program of `policy or account`.
    pub(super) fn or_account(policy: &'a Policy, account: &'a [u8]) -> Result<Self, PolicyError> {
        Self::joined(policy, Some((1, Subject::Account(account))))
    }

    /// The policy alone, or with one more row under a gate of this threshold.
    fn joined(policy: &'a Policy, beside: Option<(usize, Subject<'a>)>) -> Result<Self, PolicyError> {
        let mut program = Self { root: Branch::Row(0), rows: Vec::new(), columns: 1 };
        let policy = program.branch(&policy.tree()?, &mut BTreeMap::new());
        program.root = match beside {
            Some((threshold, subject)) => {
                let children = vec![policy, program.row(subject)];
                program.gate(threshold, children)
            }
            None => policy,
        };
        Ok(program)
    }

    fn branch(&mut self, tree: &Tree<'a>, uses: &mut BTreeMap<&'a [u8], u8>) -> Branch {
        match tree {
            Tree::Leaf(attribute) => {
                let name = attribute.as_bytes();
                let copy = *uses.entry(name).and_modify(|copy| *copy = copy.saturating_add(1)).or_default();
                self.row(Subject::Attribute { name, copy })
            }
            Tree::Gate { threshold, children } => {
                let children = children.iter().map(|child| self.branch(child, uses)).collect();
                self.gate(*threshold, children)
            }
        }
    }

    fn row(&mut self, subject: Subject<'a>) -> Branch {
        self.rows.push(subject);
        Branch::Row(self.rows.len() - 1)
    }

    fn gate(&mut self, threshold: usize, children: Vec<Branch>) -> Branch {
        let first_column = self.columns;
        self.columns += threshold - 1;
        Branch::Gate { threshold, first_column, children }
    }

    /// The matrix times `columns`, in any group: `Σⱼ M[i][j]·columns[j]` for each row `i`.
    pub(super) fn apply<T: Copy + Neg<Output = T>>(&self, columns: &[T], add: fn(&mut T, &T)) -> Vec<T> {
        let mut rows = Vec::with_capacity(self.rows.len());
        self.root.share(columns[0], columns, add, &mut rows);
        rows
    }

    /// Few of the held rows, with weights under which they sum to `(1, 0, …, 0)`, if there are such.
    pub(super) fn solve(&self, is_held: impl Fn(&Subject<'a>) -> bool) -> Option<Vec<(usize, Fr)>> {
        self.root.solve(&|row| is_held(&self.rows[row]))
    }
}

impl Branch {
    fn share<T: Copy + Neg<Output = T>>(&self, value: T, columns: &[T], add: fn(&mut T, &T), rows: &mut Vec<T>) {
        let Self::Gate { threshold, first_column, children } = self else { return rows.push(value) };
        let own = &columns[*first_column..][..threshold - 1];
        if *threshold == children.len() {
            for (index, child) in children.iter().enumerate() {
                let mut share = if index == 0 { value } else { -own[index - 1] };
                own.get(index).inspect(|column| add(&mut share, column));
                child.share(share, columns, add, rows);
            }
        } else {
            // The polynomial's value and its forward differences, stepped from 0 to each child.
            let mut differences = [&[value], own].concat();
            for child in children {
                for order in 1..differences.len() {
                    let higher = differences[order];
                    add(&mut differences[order - 1], &higher);
                }
                child.share(differences[0], columns, add, rows);
            }
        }
    }

    fn solve(&self, is_held: &impl Fn(usize) -> bool) -> Option<Vec<(usize, Fr)>> {
        let (threshold, children) = match self {
            Self::Row(row) => return is_held(*row).then(|| vec![(*row, Fr::ONE)]),
            Self::Gate { threshold, children, .. } => (*threshold, children),
        };
        let mut solved: Vec<_> =
            (1u64..).zip(children).filter_map(|(x, child)| Some((Fr::from(x), child.solve(is_held)?))).collect();
        solved.sort_by_key(|(_, rows)| rows.len());
        let (points, mut solutions): (Vec<_>, Vec<_>) = solved.into_iter().take(threshold).unzip();
        if points.len() < threshold {
            return None;
        }
        if threshold < children.len() {
            for (rows, coefficient) in solutions.iter_mut().zip(lagrange_at_zero(&points)) {
                rows.iter_mut().for_each(|(_, weight)| *weight *= coefficient);
            }
        }
        Some(solutions.concat())
    }
}

/// `λᵢ = Πⱼ xⱼ / (xᵢ·Πⱼ≠ᵢ (xⱼ − xᵢ))`, for distinct points other than 0.
fn lagrange_at_zero(points: &[Fr]) -> impl Iterator<Item = Fr> {
    let denominator = |x: &Fr| points.iter().map(|other| if other == x { *x } else { other - x }).product();
    let mut inverses: Vec<Fr> = points.iter().map(denominator).collect();
    batch_inversion(&mut inverses);
    let numerator: Fr = points.iter().product();
    inverses.into_iter().map(move |inverse| numerator * inverse)
}
