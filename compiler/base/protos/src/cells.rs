//! What the cells of a library compute. Fields from 100 up are ours: XLS's have no clocked cells.

enumerations! {
    CellKindProto "" {
        Invalid = 0, Flop = 1, Inverter = 2, Buffer = 3, Nand = 4, Nor = 5, Multiplexer = 6,
        Xor = 7, Other = 8,
    }
    StateTableSignalProto "STATE_TABLE_SIGNAL_" {
        Invalid = 0, Low = 1, High = 2, Dontcare = 3, HighOrLow = 4, LowOrHigh = 5, Rising = 6,
        Falling = 7, NotRising = 8, NotFalling = 9, Nochange = 10, X = 11,
    }
}

messages! {
    CellLibraryProto {
        1 entries: repeated message[CellLibraryEntryProto],
    }
    CellLibraryEntryProto {
        1 kind: optional enumeration(CellKindProto),
        2 name: optional string,
        3 input_names: repeated string,
        4 output_pin_list: optional message[OutputPinListProto],
        5 state_table: optional message[StateTableProto],
        100 storage: repeated message[CellStorageProto],
        101 internal_pins: repeated message[OutputPinProto],
        102 power_names: repeated string,
        103 unsupported: optional string,
    }
    OutputPinListProto {
        1 pins: repeated message[OutputPinProto],
    }
    OutputPinProto {
        1 name: optional string,
        2 function: optional string,
        100 three_state: optional string,
    }
    CellStorageProto {
        1 state: optional string,
        2 inverted_state: optional string,
        3 clocked_on: optional string,
        4 enable: optional string,
        5 data: optional string,
        6 clear: optional string,
        7 preset: optional string,
        8 clear_preset_var1: optional string,
        9 clear_preset_var2: optional string,
    }
    StateTableProto {
        1 input_names: repeated string,
        2 internal_names: repeated string,
        3 rows: repeated message[StateTableRow],
    }
    StateTableRow {
        1 input_signals: repeated message[StateTableEntry],
        2 internal_signals: repeated message[StateTableEntry],
        3 next_internal_signals: repeated message[StateTableEntry],
    }
    StateTableEntry {
        1 key: optional string,
        2 value: optional enumeration(StateTableSignalProto),
    }
}
