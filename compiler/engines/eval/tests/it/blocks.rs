use dslx_bits::Value;
use dslx_eval::BlockSimulator;
use dslx_ir::{PortKind, parse};

/// Each row of `inputs` is one cycle of the block `b`, and gives a row of outputs.
fn simulate<const N: usize>(text: &str, inputs: &[[u64; N]]) -> Vec<Vec<u64>> {
    let package = parse(text).unwrap();
    let mut simulator = BlockSimulator::new(&package, package.block_named("b").unwrap()).unwrap();
    let block = simulator.block();
    let ports = |kind| block.ports.iter().filter(move |(_, port)| port.kind == kind);
    let mut cycle = |row: &[u64; N]| {
        ports(PortKind::Input).zip(row).for_each(|((id, port), &value)| {
            simulator.set(id, Value::from_u64(port.ty.flat_width(), value))
        });
        simulator.cycle().unwrap();
        ports(PortKind::Output).map(|(id, _)| simulator.get(id).bits().to_u64().unwrap()).collect()
    };
    inputs.iter().map(&mut cycle).collect()
}

fn register(asynchronous: bool) -> String {
    format!(
        "package p block b(clk: clock, rst: bits[1], en: bits[1], d: bits[8], q: bits[8]) {{
          #![reset(port=\"rst\", asynchronous={asynchronous}, active_low=true)]
          reg r(bits[8], reset_value=42)
          rst: bits[1] = input_port(name=rst)
          en: bits[1] = input_port(name=en)
          d: bits[8] = input_port(name=d)
          w: () = register_write(d, register=r, load_enable=en, reset=rst)
          held: bits[8] = register_read(register=r)
          q: () = output_port(held, name=q) }}"
    )
}

#[test]
fn registers_load_hold_and_reset() {
    let inputs = [[1, 1, 7], [1, 0, 8], [0, 1, 9], [1, 0, 0]];
    assert_eq!(simulate(&register(false), &inputs), [[42], [7], [7], [42]]);
    assert_eq!(simulate(&register(true), &inputs), [[42], [7], [42], [42]]);
}

fn fifo(config: &str) -> String {
    format!(
        "package p block b(clk: clock, v: bits[1], d: bits[8], r: bits[1], ready: bits[1], out: bits[8]) {{
          instantiation f(data_type=bits[8], {config}, kind=fifo)
          v: bits[1] = input_port(name=v)
          d: bits[8] = input_port(name=d)
          r: bits[1] = input_port(name=r)
          room: bits[1] = instantiation_output(instantiation=f, port_name=push_ready)
          has: bits[1] = instantiation_output(instantiation=f, port_name=pop_valid)
          data: bits[8] = instantiation_output(instantiation=f, port_name=pop_data)
          i0: () = instantiation_input(v, instantiation=f, port_name=push_valid)
          i1: () = instantiation_input(d, instantiation=f, port_name=push_data)
          i2: () = instantiation_input(r, instantiation=f, port_name=pop_ready)
          shown: bits[8] = gate(has, data)
          ready: () = output_port(room, name=ready)
          out: () = output_port(shown, name=out) }}"
    )
}

#[test]
fn fifos_keep_order_and_push_back() {
    let inputs = [[1, 1, 1], [1, 2, 0], [1, 3, 0], [1, 4, 1], [0, 0, 1], [0, 0, 1], [0, 0, 1]];
    let run = |config| simulate(&fifo(config), &inputs);
    assert_eq!(
        run("depth=0, bypass=true"),
        [[1, 1], [0, 2], [0, 3], [1, 4], [1, 0], [1, 0], [1, 0]]
    );
    assert_eq!(
        run("depth=2, bypass=true"),
        [[1, 1], [1, 2], [1, 2], [1, 2], [1, 3], [1, 4], [1, 0]]
    );
    assert_eq!(
        run("depth=2, bypass=false, register_push_outputs=true"),
        [[1, 0], [1, 1], [0, 1], [0, 1], [1, 2], [1, 0], [1, 0]]
    );
}

const INVERTER: &str = "package p
    #[ffi_proto(\"\"\"code_template: \"add {fn} ({pair.0}, {pair.1}, {return});\" \"\"\")]
    fn plus(pair: (bits[8], bits[8])) -> bits[8] {
      l: bits[8] = tuple_index(pair, index=0)
      r: bits[8] = tuple_index(pair, index=1)
      ret s: bits[8] = add(l, r) }
    block inverter(a: bits[8], y: bits[8]) {
      a: bits[8] = input_port(name=a)
      n: bits[8] = not(a)
      y: () = output_port(n, name=y) }";

#[test]
fn instances_are_ordered_by_what_they_need() {
    let text = format!(
        "{INVERTER} block b(clk: clock, x: bits[8], z: bits[8]) {{
          instantiation i(block=inverter, kind=block)
          instantiation late(data_type=bits[8], latency=2, kind=delay_line)
          instantiation e(foreign_function=plus, kind=extern)
          sum: bits[8] = instantiation_output(instantiation=e, port_name=return)
          z: () = output_port(sum, name=z)
          y: bits[8] = instantiation_output(instantiation=i, port_name=y)
          old: bits[8] = instantiation_output(instantiation=late, port_name=pop_data)
          x: bits[8] = input_port(name=x)
          i0: () = instantiation_input(x, instantiation=i, port_name=a)
          i1: () = instantiation_input(x, instantiation=late, port_name=push_data)
          i2: () = instantiation_input(y, instantiation=e, port_name=pair.0)
          i3: () = instantiation_input(old, instantiation=e, port_name=pair.1) }}"
    );
    assert_eq!(simulate(&text, &[[5], [9], [254], [255]]), [[250], [246], [6], [9]]);
}

#[test]
fn a_combinational_loop_is_named() {
    let text = format!(
        "{INVERTER} block b() {{
          instantiation i(block=inverter, kind=block)
          y: bits[8] = instantiation_output(instantiation=i, port_name=y)
          a: () = instantiation_input(y, instantiation=i, port_name=a) }}"
    );
    let package = parse(&text).unwrap();
    let error = BlockSimulator::new(&package, package.block_named("b").unwrap()).err();
    assert_eq!(error.as_deref(), Some("there is a combinational loop through i::y"));
}
