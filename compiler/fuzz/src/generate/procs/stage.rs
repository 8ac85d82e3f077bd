//! One proc of the chain: its lead, a random series of operations, its main output and its next state.

use super::body::{Body, INDENT, Port};
use super::{Chain, TAG};
use crate::generate::types::{Ty, tuple, unsigned};
use crate::generate::writer::{Term, Writer};

/// How a stage takes values from its lead.
#[derive(Clone, Copy, PartialEq)]
enum Intake {
    One,
    Two,
    /// It does not block, and the activation does nothing if no value came.
    Polled,
    /// One value, and then up to three activations that take none.
    CountedDown,
}

impl Writer<'_> {
    /// Writes the proc, and gives its ports: the lead first, and the main output last.
    pub(super) fn stage(
        &mut self,
        name: &str,
        lead: Port,
        is_first: bool,
        chain: &mut Chain,
    ) -> Vec<Port> {
        self.budget = if chain.word.is_some() {
            self.random.between(0, 6)
        } else {
            self.random.between(4, 18)
        };
        let mut body = Body::new(vec![lead]);
        let (mut state, mut initial) = (Vec::new(), Vec::new());
        for _ in 0..self.random.between(0, 3) {
            let ty = self.state_type(chain);
            initial.push(ty.literal(self.random));
            state.push(Term { text: self.declare(ty.clone(), true), ty });
        }
        let memory = chain.word.clone().filter(|word| word.width() >= 8 && self.random.one_in(8));
        if let Some(ty) = memory.clone().map(|word| word.array(self.random.between(65, 70))) {
            // It stays out of the scope, since any use of it as a whole would keep it from being a memory.
            initial.insert(0, ty.literal(self.random));
            state.insert(0, Term { text: self.name("memory"), ty });
        }
        let is_ring = memory.is_some() && self.random.one_in(2);
        let intake = match self.random.between(0, 11) {
            0 | 1 if is_first && chain.grow(4) => Intake::CountedDown,
            2 | 3 => Intake::Polled,
            4 => Intake::Two,
            _ => Intake::One,
        };
        let mut fields = state.clone();
        if is_ring {
            fields.push(Term { text: "cursor".into(), ty: unsigned(7) });
            initial.push(self.random.pick(&["u7:0", "u7:0", "u7:0", "u7:2"]).into());
        }
        if intake == Intake::CountedDown {
            fields.push(Term { text: "countdown".into(), ty: unsigned(2) });
            initial.push("u2:0".into());
        }
        let (names, types): (Vec<String>, Vec<Ty>) =
            fields.into_iter().map(|field| (field.text, field.ty)).unzip();
        if !names.is_empty() {
            body.bind(&tuple(&names), "state");
        }

        self.take_lead(&mut body, intake, is_first);
        self.choose_arms(&mut body, chain);
        if memory.is_some() {
            self.compute(&mut body, &state);
        }
        for _ in 0..self.random.between(0, 5) {
            body.text += &self.statements(2, INDENT);
            match self.random.between(0, 15) {
                0..=3 => self.side_input(&mut body, chain, None),
                4..=6 => drop(self.side_output(&mut body, chain)),
                7..=9 => self.exchange(&mut body, chain),
                10 => self.request(&mut body, chain),
                11 if chain.rams.len() < 2 => self.ram_access(&mut body, chain),
                _ => self.compute(&mut body, &state),
            }
        }
        body.text += &self.statements(self.budget, INDENT);
        let plain = &state[usize::from(is_ring)..];
        let mut next: Vec<String> = plain.iter().map(|old| self.next_state(&body, old)).collect();
        // A proc that sends its new state may share a register between the two.
        if let Some((old, new)) = plain.last().zip(next.last_mut())
            && old.ty.scalar().is_some()
            && self.random.one_in(3)
        {
            let name = self.declare(old.ty.clone(), true);
            body.bind(&name, &std::mem::replace(new, name.clone()));
        }
        if is_ring {
            let (words, cursor) = self.next_ring(&mut body, &state[0]);
            next.insert(0, words);
            next.push(cursor);
        }
        self.main_output(&mut body, chain);

        if intake == Intake::CountedDown {
            let count = self.operand(&unsigned(2));
            next.push(format!("if countdown == u2:0 {{ {count} }} else {{ countdown - u2:1 }}"));
        }
        let next = match &body.guard {
            Some(guard) => format!("if {guard} {{ {} }} else {{ state }}", tuple(&next)),
            None => tuple(&next),
        };
        self.items += &body.finish(name, &tuple(&types), &tuple(&initial), &next);
        body.ports
    }

    fn take_lead(&mut self, body: &mut Body, intake: Intake, is_first: bool) {
        let Port { name, ty, .. } = body.ports[0].clone();
        let (pattern, default) = self.lead_pattern(&ty, is_first);
        let (valid, receive) = match intake {
            Intake::One | Intake::Two => ("", format!("recv(join(), {name})")),
            Intake::Polled => (", valid", format!("recv_non_blocking(join(), {name}, {default})")),
            Intake::CountedDown => {
                ("", format!("recv_if(join(), {name}, countdown == u2:0, {default})"))
            }
        };
        body.bind(&format!("(tok, {pattern}{valid})"), &receive);
        body.guard = (intake == Intake::Polled).then(|| "valid".into());
        if intake == Intake::Two {
            let (pattern, _) = self.lead_pattern(&ty, is_first);
            let token = self.random.pick(&["tok", "join()"]);
            body.bind(&format!("(second, {pattern})"), &format!("recv({token}, {name})"));
            body.bind("tok", "join(tok, second)");
            (body.ports[0].uses, body.ports[0].strictness) = (2, self.strictness());
        }
        body.tokens.push("tok".into());
        if is_first && self.random.one_in(2) {
            body.text += &format!("{INDENT}assert!(tag == u4:{TAG}, \"tag_is_intact\");");
        }
    }

    /// A pattern that names the parts of a value from the lead, and the value to use when none comes.
    fn lead_pattern(&mut self, ty: &Ty, is_tagged: bool) -> (String, String) {
        match ty {
            Ty::Tuple(fields) if is_tagged => {
                let (pattern, default) = self.lead_pattern(&fields[0], false);
                (format!("({pattern}, tag)"), format!("({default}, u4:{TAG})"))
            }
            Ty::Tuple(fields) if !fields.is_empty() => {
                let names: Vec<String> =
                    fields.iter().map(|field| self.declare(field.clone(), true)).collect();
                (tuple(&names), ty.literal(self.random))
            }
            _ => (self.declare(ty.clone(), true), ty.literal(self.random)),
        }
    }
}
