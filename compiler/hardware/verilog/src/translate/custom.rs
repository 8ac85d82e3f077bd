//! Gates and partial products in the user's own Verilog.

use dslx_diag::Message;
use dslx_ir::Node;

use super::Translator;
use crate::module::{Driver, Item, Part, Text};
use crate::signal::Signal;
use crate::template;

impl Translator<'_> {
    pub fn custom_operation(&mut self, format: &str, node: &Node) -> Result<Signal, Message> {
        let inputs = [0, 1].map(|at| self.wire(node.operands[at]));
        if inputs.iter().any(Signal::is_empty) {
            return Ok(Signal::zero(node.width()));
        }
        let output = match template::declares_output(format) {
            true => self.net(node.width(), Driver::Statement, None),
            false => self.declare(node.width(), Driver::Statement, None),
        };
        let output = self.module.whole(output);
        let width = |signal: &Signal| Part::Verbatim(signal.width().to_string());
        let parts = template::expand::<Message>(format, |placeholder| {
            Ok(match placeholder {
                "condition" | "input0" => Part::Read(inputs[0].clone()),
                "input" | "input1" => Part::Read(inputs[1].clone()),
                "input0_width" => width(&inputs[0]),
                "input1_width" => width(&inputs[1]),
                "width" | "output_width" => width(&output),
                _ => Part::Drive(output.clone()),
            })
        })?;
        self.module.items.push(Item::Text(Text { parts, pos: self.pos }));
        Ok(output)
    }
}
