// Packets go to one of four workers by their address, and come back in order.
struct Packet { port: u2, payload: u8[4], crc: u16, is_last: bool }

proc Dispatcher {
    count: chan<u32> in;
    ports: chan<Packet>[4] out;
    order: chan<u2> out;

    config(count: chan<u32> in, ports: chan<Packet>[4] out, order: chan<u2> out) {
        (count, ports, order)
    }

    init { (u32:0, u32:1) }

    next(state: (u32, u32)) {
        let (left, noise) = state;
        let (tok, left) = recv_if(join(), count, left == u32:0, left);
        let packet = Packet {
            port: noise[7:9],
            payload: noise as u8[4],
            crc: u16:0,
            is_last: left == u32:1,
        };
        unroll_for! (i, _) in u32:0..u32:4 {
            send_if(tok, ports[i], packet.port == i as u2, packet);
        }(());
        send(tok, order, packet.port);
        let noise = noise ^ (noise << 13);
        let noise = noise ^ (noise >> 17);
        (left - u32:1, noise ^ (noise << 5))
    }
}

fn crc16(crc: u16, byte: u8) -> u16 {
    let x = crc[8:] ^ byte;
    let x = (x ^ (x >> 4)) as u16;
    (crc << 8) ^ (x << 12) ^ (x << 5) ^ x
}

proc Worker {
    input: chan<Packet> in;
    output: chan<Packet> out;

    config(input: chan<Packet> in, output: chan<Packet> out) { (input, output) }

    init { u16:0xffff }

    next(crc: u16) {
        let (tok, packet) = recv(join(), input);
        let crc = for (byte, crc) in packet.payload {
            crc16(crc, byte)
        }(crc);
        send(tok, output, Packet { crc, ..packet });
        crc
    }
}

pub proc main {
    results: chan<Packet>[4] in;
    order: chan<u2> in;
    checksum: chan<u32> out;

    config(count: chan<u32> in, checksum: chan<u32> out) {
        let (ports_s, ports_r) = chan<Packet, u32:2>[4]("ports");
        let (results_s, results_r) = chan<Packet, u32:2>[4]("results");
        let (order_s, order_r) = chan<u2, u32:8>("order");
        spawn Dispatcher(count, ports_s, order_s);
        unroll_for! (i, _) in u32:0..u32:4 {
            spawn Worker(ports_r[i], results_s[i]);
        }(());
        (results_r, order_r, checksum)
    }

    init { u32:0 }

    next(sum: u32) {
        let (tok, port) = recv(join(), order);
        let packet = unroll_for! (i, packet) in u32:0..u32:4 {
            recv_if(tok, results[i], port == i as u2, packet).1
        }(zero!<Packet>());
        let sum = (sum << 1) + sum + packet.crc as u32;
        send_if(tok, checksum, packet.is_last, sum);
        sum
    }
}
