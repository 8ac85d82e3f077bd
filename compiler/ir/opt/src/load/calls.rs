//! Inlining and unrolling.

use dslx_bits::{Bits, Type};
use dslx_ir::{EntityRef, FuncId, Node, Op, Operands};

use super::Loader;
use super::limits::Limit;
use super::members::Symbolic;
use crate::MAX_CALL_DEPTH;
use crate::shorthand::MUX;

impl Loader<'_> {
    pub(super) fn call_or_loop(
        &mut self,
        node: &Node,
        callee: FuncId,
        operands: &[Symbolic],
    ) -> Result<Symbolic, Limit> {
        if self.call_depth == MAX_CALL_DEPTH {
            return Err(Limit::Depth { function: callee, place: node.pos });
        }
        self.call_depth += 1;
        let value = match node.op {
            Op::Map(_) => self.map(node, callee, &operands[0]),
            Op::CountedFor { trip_count, stride, .. } => {
                self.counted_for(node, callee, trip_count, stride, operands)
            }
            Op::DynamicCountedFor { .. } => self.dynamic_counted_for(node, callee, operands),
            _ => self.invoke(node, callee, operands),
        };
        self.call_depth -= 1;
        // The outermost loop says more than the operation that happened to cross the limit.
        value.map_err(|error| match (error, node.pos) {
            (Limit::Nodes { limit, place }, Some(pos))
                if place.is_none() || !matches!(node.op, Op::Invoke(_)) =>
            {
                Limit::Nodes { limit, place: Some(pos) }
            }
            (error, _) => error,
        })
    }

    /// The body of a function, on these arguments.
    pub(super) fn expand(
        &mut self,
        callee: FuncId,
        arguments: &[Symbolic],
    ) -> Result<Symbolic, Limit> {
        let function = &self.package.functions[callee];
        if !self.needed.contains_key(&callee) {
            self.needed.insert(callee, self.needed_nodes(&function.graph, Some(function.result)));
        }
        let mut values = vec![None; function.graph.len()];
        for (param, argument) in function.params.iter().zip(arguments) {
            values[param.index()] = Some(argument.clone());
        }
        self.run(&function.graph, &self.needed[&callee].clone(), &mut values)?;
        Ok(values[function.result.index()].take().expect("the result is needed"))
    }

    /// A pure function is expanded once for each list of arguments.
    fn invoke(
        &mut self,
        site: &Node,
        callee: FuncId,
        arguments: &[Symbolic],
    ) -> Result<Symbolic, Limit> {
        let nodes: Option<Operands> = arguments.iter().map(Symbolic::as_node).collect();
        let Some(key) = nodes.filter(|_| !self.effectful[callee]).map(|nodes| (callee, nodes))
        else {
            return self.call(site, callee, arguments);
        };
        if let Some(known) = self.results.get(&key) {
            return Ok(known.clone());
        }
        let value = self.call(site, callee, arguments)?;
        self.results.insert(key, value.clone());
        Ok(value)
    }

    fn call(
        &mut self,
        site: &Node,
        callee: FuncId,
        arguments: &[Symbolic],
    ) -> Result<Symbolic, Limit> {
        let function = &self.package.functions[callee];
        self.spend(1, site)?;
        let value = if function.attributes.foreign.is_some() {
            let packed = arguments
                .iter()
                .zip(function.param_types())
                .map(|(argument, ty)| self.pack(argument, ty))
                .collect();
            self.emit(Op::Invoke(callee), packed, function.result_type())
        } else {
            self.expand(callee, arguments)?
        };
        self.c.set_pos(site.pos);
        Ok(value)
    }

    fn map(&mut self, site: &Node, callee: FuncId, array: &Symbolic) -> Result<Symbolic, Limit> {
        let elements = self.open(array).to_vec();
        let results = elements.into_iter().map(|element| self.call(site, callee, &[element]));
        Ok(Symbolic::of(results.collect::<Result<_, _>>()?))
    }

    fn index_width(&self, body: FuncId) -> u32 {
        self.package.functions[body].param_types().next().map_or(0, Type::flat_width)
    }

    fn counted_for(
        &mut self,
        site: &Node,
        body: FuncId,
        trips: u64,
        stride: i64,
        operands: &[Symbolic],
    ) -> Result<Symbolic, Limit> {
        self.spend(trips, site)?;
        let width = self.index_width(body);
        let (mut index, stride) = (Bits::zero(width), Bits::from_i64(width, stride));
        let mut arguments = [&operands[..1], operands].concat();
        for _ in 0..trips {
            arguments[0] = Symbolic::Node(self.c.bits(index.clone()));
            arguments[1] = self.call(site, body, &arguments)?;
            index = index.add(&stride);
        }
        Ok(arguments.swap_remove(1))
    }

    /// Builds every trip that the count's range allows. Each takes effect only if the count reaches it.
    fn dynamic_counted_for(
        &mut self,
        site: &Node,
        body: FuncId,
        operands: &[Symbolic],
    ) -> Result<Symbolic, Limit> {
        let [count, stride] = [1, 2].map(|at| self.scalar(&operands[at]));
        let most = self.c.facts(count).max();
        self.spend(most, site)?;
        let width = self.index_width(body);
        let (mut index, stride) = (self.c.zero(width), self.c.resize(stride, width, true));
        let mut arguments = [&operands[..2], &operands[3..]].concat();
        arguments[1] = operands[0].clone();
        let mut result = operands[0].clone();
        let outer = self.guard;
        for trip in 0..most {
            let number = self.c.uint(self.c.width(count), trip);
            let happens = self.c.compare(Op::ULt, number, count);
            self.guard = Some(outer.map_or(happens, |outer| self.c.and(outer, happens)));
            arguments[0] = Symbolic::Node(index);
            arguments[1] = self.call(site, body, &arguments)?;
            result = self.select(&MUX, happens, &[result, arguments[1].clone()], &site.ty);
            index = self.c.apply(Op::Add, &[index, stride]);
        }
        self.guard = outer;
        Ok(result)
    }
}
