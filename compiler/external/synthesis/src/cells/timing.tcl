# Prints the slowest path of netlist.v. Names come from the environment, so that they stay text.
proc find_cell {name} {
  return [lindex [get_lib_cells */$name] 0]
}

proc input_capacitance {cell} {
  foreach pin [get_lib_pins [get_full_name $cell]/*] {
    if {[get_property $pin direction] == "input"} { return [string trim [get_property $pin capacitance]] }
  }
  error "the cell `[get_name $cell]` has no input"
}

if {[catch {
  foreach library [lsort [glob cells*.lib]] { read_liberty $library }
  set_cmd_units -time ps
  read_verilog netlist.v
  link_design $::env(TOP)
  if {$::env(PATHS) == "registers"} {
    create_clock -name clk -period 0 [get_ports -quiet clk]
  } else {
    if {$::env(DRIVER_CELL) != ""} {
      set_driving_cell -lib_cell [get_name [find_cell $::env(DRIVER_CELL)]] [all_inputs]
    }
    if {$::env(LOAD_CELL) != ""} {
      set_load [input_capacitance [find_cell $::env(LOAD_CELL)]] [all_outputs]
    }
    set_max_delay 0 -from [all_inputs] -to [all_outputs]
  }
  puts "slack: [worst_slack -max]"
} problem]} {
  puts "Error: $problem"
}
