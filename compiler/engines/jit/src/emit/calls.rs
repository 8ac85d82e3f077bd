//! Functions, and the nodes that call them.

use dslx_bits::{Bits, Type};
use dslx_ir::{FuncId, Function, Graph, Node, NodeMap, Op, SecondaryMap};
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Linkage;
use inkwell::types::BasicMetadataTypeEnum;
use inkwell::values::{BasicMetadataValueEnum, FunctionValue, IntValue, PointerValue};

use super::agenda::Agenda;
use super::nodes::Operand;
use super::{Emitter, Held, Plan};
use crate::error::Result;
use crate::layout::field_offsets;
use crate::words::int_type;

impl<'c> Emitter<'_, 'c> {
    /// Defines `u32 symbol(host, frame, arguments, result)`, with the arguments as a tuple.
    pub fn function_entry(mut self, function: &Function, symbol: &str) -> Result<Plan> {
        self.define_callees(&function.graph)?;
        self.open(
            symbol,
            &[self.pointer_type().into(), self.pointer_type().into()],
            Linkage::External,
        );
        let types: Vec<Type> = function.param_types().cloned().collect();
        let argument =
            |(offset, ty)| self.load(self.offset(self.pointer_param(2), self.size(offset))?, ty);
        let arguments =
            field_offsets(&types).zip(&types).map(argument).collect::<Result<Vec<_>>>()?;
        self.body(function, &arguments, self.pointer_param(3), false)?;
        Ok(self.finish())
    }

    /// Starts a function that takes the host, the frame and these.
    pub(super) fn open(
        &self,
        name: &str,
        params: &[BasicMetadataTypeEnum<'c>],
        linkage: Linkage,
    ) -> FunctionValue<'c> {
        let params = [&[self.pointer_type().into(), self.pointer_type().into()], params].concat();
        let function = self.module.add_function(
            name,
            self.context.i32_type().fn_type(&params, false),
            Some(linkage),
        );
        function.add_attribute(
            AttributeLoc::Function,
            self.context.create_enum_attribute(Attribute::get_named_enum_kind_id("nounwind"), 0),
        );
        self.builder.position_at_end(self.context.append_basic_block(function, ""));
        function
    }

    /// Defines all that a graph calls, as `u32 name(host, frame, result, parameters..)`.
    pub(super) fn define_callees(&mut self, graph: &Graph) -> Result {
        let (package, mut is_called) = (self.package, SecondaryMap::<FuncId, bool>::new());
        let mut is_called_outside_loop = SecondaryMap::<FuncId, bool>::new();
        let mut mark = |is_called: &mut SecondaryMap<FuncId, bool>, graph: &Graph| {
            for (_, node) in graph.iter() {
                if let Some(callee) = node.op.callee() {
                    is_called[callee] = true;
                    is_called_outside_loop[callee] |= matches!(node.op, Op::Invoke(_) | Op::Map(_));
                }
            }
        };
        mark(&mut is_called, graph);
        for (id, function) in package.functions.iter().rev() {
            if is_called[id] {
                mark(&mut is_called, &function.graph);
            }
        }
        for (id, function) in package.functions.iter().filter(|&(id, _)| is_called[id]) {
            let mut params = vec![self.pointer_type().into()];
            for ty in function.param_types() {
                params.push(if self.is_word(ty) {
                    int_type(self.context, ty.flat_width())?.into()
                } else {
                    self.pointer_type().into()
                });
            }
            // The dot keeps the user's names apart from the entry's and the C library's.
            let defined = self.open(&format!("fn.{}", function.name), &params, Linkage::Private);
            let held = |param: inkwell::values::BasicValueEnum<'c>| {
                param.try_into().map_or_else(|()| Held::At(param.into_pointer_value()), Held::Word)
            };
            self.works_in_place[id] = !is_called_outside_loop[id];
            self.body(
                function,
                &defined.get_param_iter().skip(3).map(held).collect::<Vec<_>>(),
                self.pointer_param(2),
                self.works_in_place[id],
            )?;
            self.functions[id] = Some(defined);
        }
        Ok(())
    }

    fn body(
        &mut self,
        function: &Function,
        arguments: &[Held<'c>],
        result: PointerValue<'c>,
        works_in_place: bool,
    ) -> Result {
        let (graph, carry) = (&function.graph, works_in_place.then(|| function.params[1]));
        let agenda = Agenda::new(graph, Some(function.result), carry, |ty| self.is_word(ty));
        let mut values = NodeMap::<Option<Held>>::new();
        function
            .params
            .iter()
            .zip(arguments)
            .for_each(|(&param, &argument)| values[param] = Some(argument));
        for (id, node) in graph.iter().filter(|(_, node)| node.op != Op::Param) {
            let Some(task) = &agenda.tasks[id] else { continue };
            let operands =
                task.operands(graph, |id| Ok(values[id].expect("operands come first")))?;
            values[id] = Some(self.node(id, node, &task.form, &operands)?);
        }
        if !agenda.is_result_in_carry {
            let value = values[function.result].expect("the result is needed");
            self.store(result, value, function.result_type())?;
        }
        self.builder.build_return(Some(&self.status(0)))?;
        Ok(())
    }

    fn call(
        &self,
        callee: FuncId,
        arguments: impl IntoIterator<Item = Held<'c>>,
        result: PointerValue<'c>,
    ) -> Result {
        let mut values: Vec<BasicMetadataValueEnum> =
            vec![self.pointer_param(0).into(), self.pointer_param(1).into(), result.into()];
        values.extend(arguments.into_iter().map(|argument| match argument {
            Held::Word(word) => BasicMetadataValueEnum::from(word),
            Held::At(place) => place.into(),
        }));
        let callee = self.functions[callee].expect("callees are defined first");
        let status = self
            .builder
            .build_call(callee, &values, "")?
            .try_as_basic_value()
            .unwrap_basic()
            .into_int_value();
        self.return_unless(self.words().is_below(status, 32, 1)?, status)
    }

    pub(super) fn call_node(
        &mut self,
        node: &Node,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Held<'c>> {
        let result = match node.op {
            Op::Invoke(_) | Op::Map(_) => self.slot(&node.ty)?,
            _ => self.writable(operands[0])?,
        };
        match node.op {
            Op::Invoke(callee) => {
                self.call(callee, operands.iter().map(|operand| operand.value), result)?
            }
            Op::Map(callee) => {
                let ((from, count), (to, _)) = operands[0]
                    .ty
                    .as_array()
                    .zip(node.ty.as_array())
                    .expect("the verifier found arrays");
                let array = self.place(operands[0].value, operands[0].ty)?;
                self.repeat(self.size(count as usize), |this, at| {
                    this.call(
                        callee,
                        [this.load(this.element(array, from, at)?, from)?],
                        this.element(result, to, at)?,
                    )
                })?;
            }
            Op::CountedFor { body, trip_count, stride } => {
                let stride = (self.words().constant(&Bits::from_i64(64, stride))?, 64);
                self.run_loop(
                    body,
                    self.size(trip_count as usize),
                    stride,
                    operands[0],
                    &operands[1..],
                    result,
                )?;
            }
            Op::DynamicCountedFor { body } => {
                let (words, trips, width) =
                    (self.words(), self.word_of(operands[1])?, operands[1].ty.flat_width());
                let trips = words.select(
                    words.is_below(trips, width, u64::MAX)?,
                    words.resize(trips, width, 64, false)?,
                    self.size(usize::MAX),
                )?;
                self.run_loop(
                    body,
                    trips,
                    (self.word_of(operands[2])?, operands[2].ty.flat_width()),
                    operands[0],
                    &operands[3..],
                    result,
                )?;
            }
            _ => unreachable!("only these have a callee"),
        }
        self.load(result, &node.ty)
    }

    /// `carry` holds the initial value, and is left with the last.
    fn run_loop(
        &mut self,
        body: FuncId,
        trips: IntValue<'c>,
        (stride, stride_width): (IntValue<'c>, u32),
        init: Operand<'_, 'c>,
        invariants: &[Operand<'_, 'c>],
        carry: PointerValue<'c>,
    ) -> Result {
        let function = &self.package.functions[body];
        let index_type = function.graph.ty(function.params[0]);
        let width = index_type.flat_width();
        let (stride, index_place, next) = (
            self.words().resize(stride, stride_width, width, true)?,
            self.slot(index_type)?,
            if self.works_in_place[body] { carry } else { self.slot(init.ty)? },
        );
        self.repeat(trips, |this, trip| {
            let index = this.builder.build_int_mul(
                this.words().resize(trip, 64, width, false)?,
                stride,
                "",
            )?;
            this.store(index_place, Held::Word(index), index_type)?;
            let arguments = [this.load(index_place, index_type)?, this.load(carry, init.ty)?];
            this.call(
                body,
                arguments.into_iter().chain(invariants.iter().map(|invariant| invariant.value)),
                next,
            )?;
            if next == carry { Ok(()) } else { this.store(carry, Held::At(next), init.ty) }
        })
    }
}
