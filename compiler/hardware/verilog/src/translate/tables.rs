//! Constant arrays as ROMs, which synthesis is quick with and can put in an FPGA's block RAM.

use dslx_bits::{Value, ceil_log2};
use dslx_ir::{Name, NodeId};

use super::Translator;
use crate::layout;
use crate::module::{Driver, NetId, Operator, Table};
use crate::signal::Signal;
use crate::thresholds::FEWEST_TABLE_WORDS;

impl Translator<'_> {
    /// The element at an index that is not constant, if the array is a literal that is worth a ROM.
    pub fn look_up(&mut self, array: NodeId, index: NodeId, is_checked: bool) -> Option<Signal> {
        let graph = &self.block.graph;
        let words = graph.as_literal(array)?.elements();
        if words.len() < FEWEST_TABLE_WORDS as usize {
            return None;
        }
        let name = graph[array].name.clone().unwrap_or_else(|| "rom".into());
        let table = self.tables[array].unwrap_or_else(|| self.table(words, name));
        self.tables[array] = Some(table);

        let (index, needed) = (self.operand(index), ceil_log2(words.len() as u64));
        let word = self.call_table(table, index.resize(needed, false));
        let is_past = if is_checked { self.any(index.above(needed)) } else { Signal::zero(1) };
        Some(self.mux(is_past, layout::flatten(words.last()?).into(), word))
    }

    /// There must be at least two words, and they must have bits.
    pub fn table(&mut self, words: &[Value], name: Name) -> NetId {
        let words = Vec::from_iter(words.iter().map(layout::flatten));
        let (width, index) = (words[0].width(), self.label("index"));
        self.declare(width, Driver::Table(Box::new(Table { index, words })), Some(name))
    }

    pub fn call_table(&mut self, table: NetId, index: Signal) -> Signal {
        let table = self.module.whole(table);
        self.logic(Operator::Lookup, table.width(), vec![table, index])
    }
}
