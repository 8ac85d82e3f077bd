// Writes every byte of a 64 KB RAM model and reads each one back: `dslx test ram_64k.x`.
// Each write must take constant time, although the memory is a value in the proc's state.
const BYTES = u32:65536;
const LANES = u32:4;
const WORDS = BYTES / LANES;

type Address = u14;

struct Write { address: Address, data: u32, lanes: u4 }

struct Memory { words: u32[WORDS], written: bool[LANES][WORDS], writes: u32 }

fn merge(old: u32, write: Write) -> u32 {
    for (lane, word) in u32:0..LANES {
        let byte = write.data[lane * u32:8+:u8];
        if write.lanes[lane+:bool] { bit_slice_update(word, lane * u32:8, byte) } else { word }
    }(old)
}

fn store(memory: Memory, write: Write) -> Memory {
    let lanes = for (lane, lanes) in u32:0..LANES {
        update(lanes, lane, lanes[lane] || write.lanes[lane+:bool])
    }(memory.written[write.address]);
    Memory {
        words: update(memory.words, write.address, merge(memory.words[write.address], write)),
        written: update(memory.written, write.address, lanes),
        writes: memory.writes + u32:1,
    }
}

proc Ram {
    writes: chan<Write> in;
    reads: chan<Address> in;
    data: chan<u32> out;

    config(writes: chan<Write> in, reads: chan<Address> in, data: chan<u32> out) {
        (writes, reads, data)
    }

    init { zero!<Memory>() }

    next(memory: Memory) {
        let (tok, write, writing) = recv_non_blocking(join(), writes, zero!<Write>());
        let memory = if writing { store(memory, write) } else { memory };
        let (tok, address, reading) = recv_non_blocking(tok, reads, Address:0);
        assert!(!reading || memory.written[address] == [true, true, true, true], "read_unwritten");
        send_if(tok, data, reading, memory.words[address]);
        memory
    }
}

fn pattern(address: Address) -> u32 { address as u32 * u32:0x9e3779b1 }

#[test_proc]
proc FillAndCheck {
    writes: chan<Write> out;
    reads: chan<Address> out;
    data: chan<u32> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (writes_s, writes_r) = chan<Write>("writes");
        let (reads_s, reads_r) = chan<Address>("reads");
        let (data_s, data_r) = chan<u32>("data");
        spawn Ram(writes_r, reads_r, data_s);
        (writes_s, reads_s, data_r, done)
    }

    init { u32:0 }

    next(step: u32) {
        let filling = step < BYTES;
        let address = if filling { (step / LANES) as Address } else { (step - BYTES) as Address };
        let write = Write { address, data: pattern(address), lanes: u4:1 << (step % LANES) };
        let tok = send_if(join(), writes, filling, write);
        let tok = send_if(tok, reads, !filling, address);
        let (tok, word) = recv_if(tok, data, !filling, pattern(address));
        assert_eq(word, pattern(address));
        send_if(tok, done, step == BYTES + WORDS - u32:1, true);
        step + u32:1
    }
}
