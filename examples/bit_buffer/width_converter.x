// Turns a stream of words of one width into a stream of another, least significant bits first.
import bit_buffer.bit_buffer;

// The narrower side moves a word on every activation.
pub proc WidthConverter<IN: u32, OUT: u32, CAPACITY: u32 = {IN + OUT - 1}> {
    input: chan<uN[IN]> in;
    output: chan<uN[OUT]> out;

    config(input: chan<uN[IN]> in, output: chan<uN[OUT]> out) {
        const_assert!(IN > 0 && OUT > 0);

        // A word arrives when the buffer may be just one bit short of sending.
        const_assert!(CAPACITY >= IN + OUT - 1);
        (input, output)
    }

    init { bit_buffer::empty<CAPACITY>() }

    next(buffer: bit_buffer::BitBuffer<CAPACITY>) {
        let is_short = (buffer.count as u32) < OUT;
        let (tok, word) = recv_if(join(), input, is_short, uN[IN]:0);
        let buffer = if is_short { bit_buffer::append(buffer, word, IN) } else { buffer };

        let (status, buffer, word) = bit_buffer::pop_checked<OUT>(buffer, OUT);
        send_if(tok, output, status == bit_buffer::Status::OK, word);
        buffer
    }
}

// Unpacks 12-bit samples from a stream of bytes.
pub proc BytesToSamples {
    config(bytes: chan<u8> in, samples: chan<u12> out) {
        spawn WidthConverter<u32:8, u32:12>(bytes, samples);
    }

    init { () }

    next(state: ()) { () }
}

#[test_proc]
proc Widens {
    bytes: chan<u8> out;
    samples: chan<u12> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (bytes_out, bytes_in) = chan<u8>("bytes");
        let (samples_out, samples_in) = chan<u12>("samples");
        spawn BytesToSamples(bytes_in, samples_out);
        (bytes_out, samples_in, done)
    }

    init { () }

    next(state: ()) {
        let tok = for (byte, tok) in u8[6]:[0x21, 0x43, 0x65, 0x87, 0xa9, 0xcb] {
            send(tok, bytes, byte)
        }(join());
        let tok = for (expected, tok) in u12[4]:[0x321, 0x654, 0x987, 0xcba] {
            let (tok, sample) = recv(tok, samples);
            assert_eq(sample, expected);
            tok
        }(tok);
        send(tok, done, true);
    }
}

#[test_proc]
proc Narrows {
    words: chan<u8> out;
    digits: chan<u3> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (words_out, words_in) = chan<u8>("words");
        let (digits_out, digits_in) = chan<u3>("digits");
        spawn WidthConverter<u32:8, u32:3>(words_in, digits_out);
        (words_out, digits_in, done)
    }

    init { () }

    next(state: ()) {
        // 0xfac688 is 76543210 in octal.
        let tok = for (word, tok) in u8[3]:[0x88, 0xc6, 0xfa] {
            send(tok, words, word)
        }(join());
        let tok = for (expected, tok) in u32:0..u32:8 {
            let (tok, digit) = recv(tok, digits);
            assert_eq(digit as u32, expected);
            tok
        }(tok);
        send(tok, done, true);
    }
}
