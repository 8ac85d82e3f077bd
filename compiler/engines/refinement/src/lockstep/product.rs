//! Several processes side by side, with the same values on their channels.

use dslx_bits::Bits;
use dslx_ir::{Direction, NodeId};
use rustc_hash::FxHashMap;

use super::memories;
use crate::logic::{Image, Reason, Register, Terms};
use crate::process::{Operation, Process};
use crate::tuning::MOST_HINTED_STATE_BITS;

pub struct Form<'a> {
    pub process: &'a Process,
    /// Its own channel for each of the last form's. Any that is left out must never be used.
    pub channels: Vec<Option<usize>>,
}

/// One form within the product.
pub struct Side {
    pub state: Vec<Register>,
    /// All that an activation does on the channels. It has the same shape on every side.
    pub observed: Vec<NodeId>,
}

#[derive(Default)]
pub struct Product {
    pub terms: Terms,
    /// The two ends are compared.
    pub sides: Vec<Side>,
    /// For a register, a bit without which it has its first value.
    pub guards: FxHashMap<NodeId, NodeId>,
    /// The variables of the words of each memory.
    pub memories: Vec<Vec<NodeId>>,
    /// For each of those that is state: the size and width of its memory, and its index. The flags come after the last.
    pub places: FxHashMap<NodeId, ((usize, u32), usize)>,
    /// The fields of the values that are received.
    pub fields: FxHashMap<NodeId, Vec<u32>>,
    /// Whether several receives were given the same values one by one. A difference may then be just one of order.
    pub is_paired: bool,
    /// The operations on each channel of the last form.
    leading: Vec<Vec<Operation>>,
    directions: Vec<Direction>,
}

/// For each operation and for the end: whether exactly 0, 1 and so on of the operations before it happen.
fn places(
    terms: &mut Terms,
    predicates: impl IntoIterator<Item = NodeId>,
    most: usize,
) -> Vec<Vec<NodeId>> {
    let never = terms.bool(false);
    let mut rows = vec![Vec::from_iter((0..=most).map(|count| terms.bool(count == 0)))];
    for predicate in predicates {
        let row = &rows[rows.len() - 1];
        let before = |count: usize| count.checked_sub(1).map_or(never, |fewer| row[fewer]);
        let next = (0..=most).map(|count| {
            let (rises, rests) =
                (terms.and(predicate, before(count)), terms.but_not(row[count], predicate));
            terms.or(rises, rests)
        });
        rows.push(next.collect());
    }
    rows
}

impl Product {
    pub fn new(forms: &[Form], pairs: bool) -> Result<Product, Reason> {
        let (last, mut product) = (&forms[forms.len() - 1], Product::default());
        let (process, mut image) = (last.process, Image::default());
        for (at, channel) in process.channels.iter().enumerate() {
            let operations = product.import(process, &mut image, &channel.operations);
            let typed =
                forms[0].channels[at].map_or(channel, |own| &forms[0].process.channels[own]);
            product.fields.extend(operations.iter().map(|each| (each.data, typed.fields.clone())));
            product.leading.push(operations);
            product.directions.push(channel.direction);
        }
        let leader = product.side(last, image, Vec::new());
        let first = product.follow(&forms[0], pairs)?;
        product.sides.push(first);
        let states = forms.iter().flat_map(|form| {
            form.process.state.iter().map(|each| form.process.terms.width(each.value))
        });
        if states.sum::<u32>() <= MOST_HINTED_STATE_BITS {
            let is_paired = product.is_paired;
            for form in &forms[1..forms.len() - 1] {
                let hint = product.follow(form, pairs);
                product.sides.extend(hint.ok());
            }
            product.is_paired = is_paired;
        }
        product.sides.push(leader);
        memories::restore_first_values(&mut product);
        memories::find_memories(&mut product);
        Ok(product)
    }

    fn import(
        &mut self,
        process: &Process,
        image: &mut Image,
        operations: &[Operation],
    ) -> Vec<Operation> {
        let mut copy = |term| self.terms.import(&process.terms, image, term);
        let operation = |each: &Operation| Operation {
            predicate: copy(each.predicate),
            data: copy(each.data),
            found: each.found.map(&mut copy),
            stage: each.stage,
        };
        operations.iter().map(operation).collect()
    }

    /// Gives the receives of a form the values that those of the last form take.
    fn follow(&mut self, form: &Form, pairs: bool) -> Result<Side, Reason> {
        let (process, mut image, mut conditions) = (form.process, Image::default(), Vec::new());
        let mut waiting = Vec::new();
        for (at, &own) in form.channels.iter().enumerate() {
            let Some(own) = own.filter(|_| self.directions[at] == Direction::Receive) else {
                continue;
            };
            let operations = &process.channels[own].operations;
            waiting.extend((0..operations.len()).map(|place| (at, operations, place)));
        }
        let mut pending = Vec::new();
        while !waiting.is_empty() {
            // The conditions of a receive may need the values of others.
            pending.clear();
            pending.extend(waiting.iter().flat_map(|&(_, operations, place)| {
                let operation: Operation = operations[place];
                [operation.data].into_iter().chain(operation.found)
            }));
            let is_blocked = process.terms.dependents(pending.iter().copied());
            let is_free = |&mut (_, operations, place): &mut (usize, &Vec<Operation>, usize)| {
                operations[..=place].iter().all(|each| !is_blocked[each.predicate])
            };
            let free = Vec::from_iter(waiting.extract_if(.., is_free));
            if free.is_empty() {
                return Err("a receive depends on its own value".to_owned());
            }
            for (at, operations, place) in free {
                let predicate = |each: &Operation| {
                    self.terms.import(&process.terms, &mut image, each.predicate)
                };
                let predicates = Vec::from_iter(operations[..=place].iter().map(predicate));
                let (leading, own) = (self.leading[at].clone(), operations[place]);
                let polls = leading.iter().chain(operations).any(|each| each.found.is_some());
                let twin = match leading.len() {
                    1 => Some(leading[0]),
                    count if count == operations.len() && (pairs || polls) => {
                        conditions
                            .push(self.terms.equal(predicates[place], leading[place].predicate));
                        self.is_paired |= pairs;
                        Some(leading[place])
                    }
                    _ => None,
                };
                let mut value = match twin.map(|twin| (own.found, twin.found, twin.data)) {
                    Some((Some(own), Some(found), data)) => {
                        image.set(own, found);
                        data
                    }
                    Some((None, None, data)) => data,
                    None if !polls => self.in_turn(&leading, &predicates[..place]),
                    _ => return Err("a receive waits on one side and not on the other".to_owned()),
                };
                if process.is_hardware {
                    let found = own.found.and_then(|found| image.get(found));
                    let happens = self
                        .terms
                        .all(&Vec::from_iter(found.into_iter().chain([predicates[place]])));
                    let any = self.terms.variable(self.terms.width(value));
                    value = self.terms.mux(happens, value, any);
                }
                if process.terms.is_variable(own.data) {
                    image.set(own.data, value);
                }
            }
        }
        Ok(self.side(form, image, conditions))
    }

    /// The value that a receive takes after those with these predicates.
    fn in_turn(&mut self, leading: &[Operation], earlier: &[NodeId]) -> NodeId {
        let terms = &mut self.terms;
        let own = places(terms, earlier.iter().copied(), leading.len()).swap_remove(earlier.len());
        let theirs = places(terms, leading.iter().map(|each| each.predicate), leading.len());
        let mut value = leading[leading.len() - 1].data;
        for (operation, place) in leading.iter().zip(&theirs).rev() {
            let both =
                Vec::from_iter(own.iter().zip(place).map(|(&one, &other)| terms.and(one, other)));
            let is_level = terms.any(&both);
            let is_it = terms.and(is_level, operation.predicate);
            value = terms.mux(is_it, operation.data, value);
        }
        value
    }

    fn side(&mut self, form: &Form, mut image: Image, mut conditions: Vec<NodeId>) -> Side {
        let (process, mut observed) = (form.process, Vec::new());
        for (at, &own) in form.channels.iter().enumerate() {
            let operations = own.map_or(&[][..], |own| &process.channels[own].operations);
            let operations = self.import(process, &mut image, operations);
            let (terms, most) = (&mut self.terms, self.leading[at].len());
            let places = places(terms, operations.iter().map(|each| each.predicate), most);
            observed.extend(&places[operations.len()]);
            let width = terms.width(self.leading[at][0].data);
            for count in (0..most).filter(|_| self.directions[at] == Direction::Send && width > 0) {
                let mut value = terms.literal(Bits::zero(width));
                for (operation, place) in operations.iter().zip(&places).rev() {
                    let is_it = terms.and(operation.predicate, place[count]);
                    value = terms.mux(is_it, operation.data, value);
                }
                observed.push(value);
            }
        }
        for (own, channel) in process.channels.iter().enumerate() {
            if !form.channels.contains(&Some(own)) {
                let operations = self.import(process, &mut image, &channel.operations);
                conditions.extend(operations.iter().map(|each| self.terms.not(each.predicate)));
            }
        }
        observed.push(self.terms.all(&conditions));
        let mut copy = |term| self.terms.import(&process.terms, &mut image, term);
        let register = |each: &Register| Register {
            value: copy(each.value),
            next: copy(each.next),
            ..each.clone()
        };
        Side { state: process.state.iter().map(register).collect(), observed }
    }

    pub fn ends(&self) -> [&Side; 2] {
        [&self.sides[0], &self.sides[self.sides.len() - 1]]
    }

    /// Whether the two ends do something different.
    pub fn differs(&mut self) -> NodeId {
        let [first, last] = self.ends().map(|side| side.observed.clone());
        let each = Vec::from_iter(
            first.into_iter().zip(last).map(|(one, other)| self.terms.differ(one, other)),
        );
        self.terms.any(&each)
    }

    /// The terms whose values in each activation make a trace: the predicate and the value of each operation.
    pub fn traced(&self) -> Vec<NodeId> {
        self.leading.iter().flatten().flat_map(|each| [each.predicate, each.data]).collect()
    }

    /// The values on each channel.
    pub fn streams(&self, trace: &[Vec<Bits>]) -> Vec<Vec<Bits>> {
        let mut streams = vec![Vec::new(); self.leading.len()];
        for (activation, values) in trace.iter().enumerate() {
            let channels =
                self.leading.iter().enumerate().flat_map(|(at, all)| all.iter().map(move |_| at));
            for (at, values) in channels.zip(values.chunks(2)) {
                // In the last activation, the other side may take what this one leaves.
                if values[0].is_one() || activation + 1 == trace.len() {
                    streams[at].push(values[1].clone());
                }
            }
        }
        streams
    }

    /// Applies a substitution to all but the registers' own variables.
    pub fn rewrite(&mut self, image: &mut Image) {
        let operations = self
            .leading
            .iter_mut()
            .flatten()
            .flat_map(|each| [&mut each.predicate, &mut each.data]);
        let sides = self.sides.iter_mut().flat_map(|side| {
            side.observed.iter_mut().chain(side.state.iter_mut().map(|each| &mut each.next))
        });
        operations.chain(sides).for_each(|term| *term = self.terms.rewrite(image, *term));
    }
}
