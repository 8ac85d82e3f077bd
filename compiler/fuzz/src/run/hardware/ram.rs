//! A RAM at the pins of the top module. It checks each request, and answers each read with the sample's next input.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_codegen::Ram;
use dslx_ir::PortId;

use super::procs::{Expectation, check_value};
use super::rig::Rig;
use crate::run::behaviour::Agreement;

pub struct RamModel<'a> {
    latency: usize,
    agreement: Agreement,
    sides: Vec<Side<'a>>,
    read_enable: PortId,
    read_data: PortId,
    responses: &'a [Value],
    reads: usize,
    /// What `read_data` carries in each of the coming cycles.
    answers: VecDeque<Option<Value>>,
}

/// The pins that one channel of requests has become.
struct Side<'a> {
    channel: &'a str,
    /// A field of no bits has none.
    fields: Vec<Option<PortId>>,
    enables: Vec<PortId>,
    /// Without those that neither read nor write, which the pins do not show.
    expected: Vec<&'a Value>,
    seen: usize,
}

/// For a request to a RAM with one port, whether it writes and whether it reads.
fn enables_of(request: &Value) -> [bool; 2] {
    match &request.elements()[..] {
        [.., writes, reads] => [writes.is_true(), reads.is_true()],
        _ => [false; 2],
    }
}

impl<'a> RamModel<'a> {
    pub fn new(rig: &Rig, ram: &'a Ram, expectation: Expectation<'a>) -> Result<Self, String> {
        let pin = |name: &str| rig.port(&format!("{}_{name}", ram.name));
        let side = |channel: &'a str, fields: &[&str], enables: &[&str], expected| {
            let enables = enables.iter().map(|name| pin(name)).collect::<Result<_, _>>()?;
            let fields = fields.iter().map(|name| pin(name).ok()).collect();
            Ok::<_, String>(Side { channel, fields, enables, expected, seen: 0 })
        };
        let requests = |channel: &str| Vec::from_iter(expectation.values(channel));
        let (sides, read_enable, [writes, reads]) = if let Some(write) = &ram.write_request {
            let (reads, writes) = (requests(&ram.request), requests(write));
            let counts = [writes.len(), reads.len()];
            let sides = vec![
                side(&ram.request, &["rd_addr", "rd_mask"], &["rd_en"], reads)?,
                side(write, &["wr_addr", "wr_data", "wr_mask"], &["wr_en"], writes)?,
            ];
            (sides, pin("rd_en")?, counts)
        } else {
            let mut all = requests(&ram.request);
            all.retain(|request| enables_of(request).contains(&true));
            let counts =
                [0, 1].map(|at| all.iter().filter(|request| enables_of(request)[at]).count());
            let fields: &[&str] = match all.first().map(|request| request.elements().len()) {
                Some(4) => &["addr", "wr_data", "we", "re"],
                _ => &["addr", "wr_data", "wr_mask", "rd_mask", "we", "re"],
            };
            (vec![side(&ram.request, fields, &["we", "re"], all)?], pin("re")?, counts)
        };
        let responses = expectation.values(&ram.response);
        if responses.len() < reads || expectation.values(&ram.write_completion).len() < writes {
            return Err(format!("the sample lacks an answer to a request of `{}`", ram.name));
        }
        Ok(RamModel {
            latency: ram.latency as usize,
            agreement: expectation.agreement,
            sides,
            read_enable,
            read_data: pin("rd_data")?,
            responses,
            reads: 0,
            answers: VecDeque::new(),
        })
    }

    pub fn serves(&self, channel: &str) -> bool {
        self.sides.iter().any(|side| side.channel == channel)
    }

    /// A channel on which a request is still due, and that request's number.
    pub fn first_missing(&self) -> Option<(&str, usize)> {
        let late = self.sides.iter().find(|side| side.seen < side.expected.len());
        late.map(|side| (side.channel, side.seen))
    }

    pub fn reset(&mut self, rig: &mut Rig) {
        (self.reads, self.answers) = (0, vec![None; self.latency].into());
        self.sides.iter_mut().for_each(|side| side.seen = 0);
        rig.set_unknown(self.read_data);
    }

    pub fn drive(&mut self, rig: &mut Rig) {
        match self.answers.pop_front().flatten() {
            Some(word) => rig.set(self.read_data, word),
            None => rig.set_unknown(self.read_data),
        }
    }

    /// Checks the last cycle, and says whether it had a request that was expected.
    pub fn sample(&mut self, rig: &mut Rig) -> Result<bool, String> {
        let mut has_moved = false;
        for side in &mut self.sides {
            if side.enables.iter().filter(|&&pin| rig.get(pin).is_true()).count() == 0 {
                continue;
            }
            let expected = side.expected.get(side.seen).copied();
            let count = expected.map_or(side.fields.len(), |request| request.elements().len());
            let field = |(at, pin): (usize, &Option<PortId>)| match pin {
                Some(pin) => rig.get(*pin),
                None => expected.map_or(Value::unit(), |request| request.elements()[at].clone()),
            };
            let actual = Value::tuple(side.fields.iter().take(count).enumerate().map(field));
            check_value(side.channel, side.seen, expected, &actual, self.agreement)?;
            side.seen += 1;
            has_moved |= expected.is_some();
        }
        let reads = rig.get(self.read_enable).is_true();
        let response = self.responses.get(self.reads).filter(|_| reads);
        self.answers.push_back(response.map(|response| response.elements()[0].clone()));
        self.reads += usize::from(reads);
        Ok(has_moved)
    }
}
