//! Channels that lead to a RAM, which has a fixed latency and no handshake.
//!
//! A small module stands between. It only lets a read out when it has room to keep the answer.

use std::str::FromStr;

use dslx_bits::Type;
use dslx_ir::{Assertion, Block, Direction, NodeId, PortKind};
use dslx_schedule::{IoConstraint, IoDirection};

use super::fifo::BUSY_PORT;
use super::queue::{Counter, Queue, Refill, Store};
use super::terminal::{Stream, Terminal};
use crate::Options;
use crate::draft::{BlockDraft, Pin};
use crate::thresholds::{LONGEST_RAM_LATENCY, MOST_WAITING_COMPLETIONS};

/// One entry of `--ram_configurations`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ram {
    /// Starts the names of the RAM's ports.
    pub name: String,
    /// Carries the writes too, unless there is a `write_request`.
    pub request: String,
    /// The channel of the words that were read.
    pub response: String,
    /// The channel of the writes, if the RAM has a port for them alone.
    pub write_request: Option<String>,
    /// The channel that gets an empty value for each write.
    pub write_completion: String,
    /// The cycles from a read's request to its word.
    pub latency: u32,
}

impl FromStr for Ram {
    type Err = String;

    fn from_str(text: &str) -> Result<Ram, String> {
        let fields: Vec<&str> = text.split(':').collect();
        let (name, request, response, write_request, completion, latency) = match fields[..] {
            [name, "1RW", request, response, completion, ref latency @ ..] => {
                (name, request, response, None, completion, latency)
            }
            [name, "1R1W", request, response, write, completion, ref latency @ ..] => {
                (name, request, response, Some(write), completion, latency)
            }
            _ => {
                return Err(format!(
                    "the RAM `{text}` is neither NAME:1RW:REQUEST:RESPONSE:WRITE_COMPLETION[:LATENCY] \
                     nor NAME:1R1W:READ_REQUEST:READ_RESPONSE:WRITE_REQUEST:WRITE_COMPLETION[:LATENCY]"
                ));
            }
        };
        let latency = match latency {
            [] => Some(1),
            [cycles] => {
                cycles.parse().ok().filter(|cycles| (1..=LONGEST_RAM_LATENCY).contains(cycles))
            }
            _ => None,
        };
        if !dslx_verilog::is_identifier(&format!("{name}_addr")) {
            return Err(format!("the RAM name {name:?} cannot start the name of a Verilog port"));
        }
        Ok(Ram {
            name: name.into(),
            request: request.into(),
            response: response.into(),
            write_request: write_request.map(Into::into),
            write_completion: completion.into(),
            latency: latency.ok_or_else(|| {
                format!("the latency of the RAM `{text}` must be a number from 1 to {LONGEST_RAM_LATENCY}")
            })?,
        })
    }
}

impl Ram {
    /// Each channel's name, its side of the adapter, and its direction as the proc sees it.
    pub(super) fn channels(&self) -> impl Iterator<Item = (&str, &'static str, Direction)> {
        let write = self.write_request.as_deref().map(|name| (name, "write", Direction::Send));
        let others = [
            (self.request.as_str(), "request", Direction::Send),
            (self.response.as_str(), "response", Direction::Receive),
            (self.write_completion.as_str(), "completion", Direction::Receive),
        ];
        others.into_iter().chain(write)
    }

    pub(super) fn constraint(&self) -> IoConstraint {
        IoConstraint {
            source_channel: self.request.clone(),
            source_direction: IoDirection::Send,
            target_channel: self.response.clone(),
            target_direction: IoDirection::Receive,
            min_latency: Some(self.latency.cast_signed()),
            max_latency: Some(self.latency.cast_signed()),
        }
    }

    /// The adapter, for channels of these types in the order of `channels`. Its ports from the
    /// returned index on are the RAM's, without the RAM's name.
    pub(super) fn adapter(
        &self,
        module: String,
        types: &[Type],
        options: &Options,
    ) -> Result<(Block, usize), String> {
        let mut draft = BlockDraft::new(module, true, options);
        let add_side = |((_, side, direction), ty)| {
            let flow =
                if direction == Direction::Send { PortKind::Input } else { PortKind::Output };
            Terminal::add_side(&mut draft, side, flow, ty)
        };
        let sides: Vec<Terminal> = self.channels().zip(types).map(add_side).collect();
        let busy =
            options.add_idle_output.then(|| draft.port(BUSY_PORT, PortKind::Output, Type::BOOL));
        let first_pin = draft.block.ports.len();
        let wrong = |channel: &str, ty: &Type, shape: &str| {
            format!("channel `{channel}` of the RAM `{}` must carry {shape}, not `{ty}`", self.name)
        };
        let [word] = types[1].as_tuple().unwrap_or_default() else {
            return Err(wrong(&self.response, &types[1], "`(data,)`"));
        };
        let credits = Counter::new(&mut draft, "reads_pending", self.latency + 1, 0);
        let has_room = credits.is_not(&mut draft, self.latency + 1);
        let has_room = draft.named(has_room, "has_room");
        let request = sides[0].read(&mut draft, &types[0]);
        let accepts = draft.and(request.valid, has_room);
        let accepts = draft.named(accepts, "accepts");
        draft.drive(&sides[0].ready, has_room);

        let (reads, writes) = if let Some(write_request) = &self.write_request {
            let write = sides[3].read(&mut draft, &types[3]);
            let always = draft.bool(true);
            draft.drive(&sides[3].ready, always);
            fields(&mut draft, request.data, &[&["rd_addr"], &["rd_addr", "rd_mask"]], word)
                .ok_or_else(|| wrong(&self.request, &types[0], "`(address, mask)`"))?;
            draft.output("rd_en", accepts);
            fields(
                &mut draft,
                write.data,
                &[&["wr_addr", "wr_data"], &["wr_addr", "wr_data", "wr_mask"]],
                word,
            )
            .ok_or_else(|| {
                wrong(write_request, &types[3], &format!("`(address, data: {word}, mask)`"))
            })?;
            draft.output("wr_en", write.valid);
            (accepts, write.valid)
        } else {
            let layouts: [&[&str]; 2] = [
                &["addr", "wr_data", "we", "re"],
                &["addr", "wr_data", "wr_mask", "rd_mask", "we", "re"],
            ];
            let shape = format!(
                "`(address, data: {word}, write_mask, read_mask, we: bits[1], re: bits[1])`"
            );
            let enables = fields(&mut draft, request.data, &layouts, word)
                .ok_or_else(|| wrong(&self.request, &types[0], &shape))?;
            let [writes, reads] = [(0, "writes"), (1, "reads")].map(|(at, name)| {
                let enable = draft.and(accepts, enables[at]);
                draft.named(enable, name)
            });
            draft.output("we", writes);
            draft.output("re", reads);
            (reads, writes)
        };
        let answered = self.respond(&mut draft, &sides[1], word, reads);
        credits.count(&mut draft, reads, answered);
        complete(&mut draft, &sides[2], &types[2], writes);
        let is_reading = credits.is_not(&mut draft, 0);
        draft.drive(&busy.map_or(Pin::Absent, Pin::Port), is_reading);
        Ok((draft.finish(), first_pin))
    }

    /// Queues the RAM's answer to each read. Returns whether the proc takes one in this cycle.
    fn respond(
        &self,
        draft: &mut BlockDraft,
        side: &Terminal,
        word: &Type,
        reads: NodeId,
    ) -> NodeId {
        let mut valid = reads;
        for cycle in 1..=self.latency {
            let flop = draft.flag(&format!("has_read_{cycle}"));
            draft.load(flop, valid, None);
            valid = flop.value;
        }
        let answer = draft.input("rd_data", word.clone());
        let store = Store {
            depth: self.latency + 1,
            has_bypass: true,
            refill: Refill::Never,
            initial: Vec::new(),
        };
        let mut queue = Queue::new(draft, "answer", &[store], word);
        let head = queue.feed(draft, Stream { data: answer, valid });
        let output = Stream { data: draft.tuple(&[head.data]), valid: head.valid };
        side.drive(draft, output);
        let is_ready = side.read_ready(draft);
        queue.close(draft, is_ready);
        draft.and(output.valid, is_ready)
    }
}

/// Makes ports of a request's fields, which the layout of that length names. Returns the enables instead.
fn fields(
    draft: &mut BlockDraft,
    request: NodeId,
    layouts: &[&[&str]],
    word: &Type,
) -> Option<Vec<NodeId>> {
    let count = draft.ty(request).as_tuple()?.len();
    let mut enables = Vec::new();
    for (index, &name) in (0..).zip(*layouts.iter().find(|layout| layout.len() == count)?) {
        let field = draft.tuple_index(request, index);
        match name {
            "we" | "re" => enables.push((*draft.ty(field) == Type::BOOL).then_some(field)?),
            "wr_data" if draft.width(field) != word.flat_width() => return None,
            _ if draft.width(field) == 0 => {}
            _ => drop(draft.output(name, field)),
        }
    }
    Some(enables)
}

/// Offers one completion for each write, from the next cycle on.
fn complete(draft: &mut BlockDraft, side: &Terminal, ty: &Type, writes: NodeId) {
    let waiting = Counter::new(draft, "completions", MOST_WAITING_COMPLETIONS, 0);
    let valid = waiting.is_not(draft, 0);
    let valid = draft.named(valid, "has_completion");
    let data = draft.zero(ty);
    side.drive(draft, Stream { data, valid });
    let is_ready = side.read_ready(draft);
    let is_taken = draft.and(valid, is_ready);
    let has_room = waiting.is_not(draft, MOST_WAITING_COMPLETIONS);
    let has_room = draft.or(has_room, is_taken);
    let is_counted = draft.and(has_room, writes);
    waiting.count(draft, is_counted, is_taken);
    if draft.options.invariant_assertions {
        let message = format!("More than {MOST_WAITING_COMPLETIONS} write completions wait.");
        draft.assert(
            writes,
            has_room,
            Assertion { message, label: Some("completion_is_kept".into()) },
        );
    }
}
