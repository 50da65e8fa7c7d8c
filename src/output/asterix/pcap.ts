// Datagrams as a packet capture: Ethernet, IPv4 and UDP, from and to port 8600 on loopback.

/** The port on which Wireshark expects ASTERIX. */
const PORT = 8600;
const LOOPBACK = 0x7f000001;
const [RECORD_BYTES, ETHERNET_BYTES, IP_BYTES, UDP_BYTES] = [16, 14, 20, 8];

/** Little-endian, microseconds, version 2.4, whole packets, Ethernet. */
export const PCAP_HEADER: Buffer = Buffer.from('d4c3b2a1020004000000000000000000ffff000001000000', 'hex');

function ipHeader(payloadBytes: number): Buffer {
  // Version 4, five words, don't fragment, 64 hops, UDP.
  const header = Buffer.from('4500000000004000401100000000000000000000', 'hex');
  header.writeUInt16BE(IP_BYTES + payloadBytes, 2);
  header.writeUInt32BE(LOOPBACK, 12);
  header.writeUInt32BE(LOOPBACK, 16);
  let sum = 0;
  for (let at = 0; at < IP_BYTES; at += 2) sum += header.readUInt16BE(at);
  header.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  return header;
}

export function pcapPacket(datagram: Uint8Array, unixS: number): Buffer {
  const packetBytes = ETHERNET_BYTES + IP_BYTES + UDP_BYTES + datagram.length;
  const head = Buffer.alloc(RECORD_BYTES + ETHERNET_BYTES);
  const us = Math.max(0, Math.round(unixS * 1e6));
  head.writeUInt32LE(Math.floor(us / 1e6) % 2 ** 32, 0);
  head.writeUInt32LE(us % 1e6, 4);
  head.writeUInt32LE(packetBytes, 8);
  head.writeUInt32LE(packetBytes, 12);
  head.writeUInt16BE(0x0800, head.length - 2);
  // A UDP checksum of 0 means that there is none.
  const udp = Buffer.alloc(UDP_BYTES);
  udp.writeUInt16BE(PORT, 0);
  udp.writeUInt16BE(PORT, 2);
  udp.writeUInt16BE(UDP_BYTES + datagram.length, 4);
  return Buffer.concat([head, ipHeader(UDP_BYTES + datagram.length), udp, datagram]);
}
