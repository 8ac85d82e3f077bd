// run: --max_ticks=50
// run: --test_filter=Deadlock --evaluator=ir-interpreter
proc Poll {
    input: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }

    init {  }

    next(state: ()) {
        let (tok, x, valid) = recv_non_blocking(join(), input, u8:0);
        send_if(tok, output, valid, x);
    }
}

#[test_proc]
proc Deadlock {
    answers: chan<u8> in;

    config(_done: chan<bool> out) {
        let (_questions_s, questions_r) = chan<u8>("questions");
        let (answers_s, answers_r) = chan<u8>("answers");
        spawn Poll(questions_r, answers_s);
        (answers_r,)
    }

    init {  }

    next(state: ()) { recv(join(), answers); }
}

#[test_proc]
proc Endless {
    config(_done: chan<bool> out) { () }

    init { u32:0 }

    next(state: u32) { state + u32:1 }
}

#[test_proc]
proc SaysNo {
    done: chan<bool> out;

    config(done: chan<bool> out) { (done,) }

    init {  }

    next(state: ()) { send(join(), done, false); }
}

#[test_proc(expected_fail="this")]
proc FailsOtherwise {
    config(_done: chan<bool> out) { () }

    init {  }

    next(state: ()) { fail!("that", ()) }
}

#[test_proc(expected_fail_label="this")]
proc DoesNotFail {
    done: chan<bool> out;

    config(done: chan<bool> out) { (done,) }

    init {  }

    next(state: ()) { send(join(), done, true); }
}
