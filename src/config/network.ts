import { node } from "../node-modules.ts";

interface Block {
  readonly address: string;
  readonly prefix: number;
  readonly family: "ipv4" | "ipv6";
}

/** Whether a text is an address or a CIDR block. */
export function isBlock(text: string): boolean {
  return parseBlock(text) !== undefined;
}

/** A test for whether an address lies in any of the blocks. `::ffff:10.0.0.1` counts as `10.0.0.1`. */
export function networkOf(blocks: readonly string[]): (address: string) => boolean {
  if (blocks.length === 0) return () => false;
  const list = new node.net.BlockList();
  for (const block of blocks.map(parseBlock)) {
    if (block) list.addSubnet(block.address, block.prefix, block.family);
  }
  return (address) => {
    const client = parseBlock(address);
    return client !== undefined && !address.includes("/") && list.check(client.address, client.family);
  };
}

function parseBlock(text: string): Block | undefined {
  const [, address = "", digits] = /^\[?([^/%\]]+)(?:%[^/\]]*)?\]?(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const version = node.net.isIP(address);
  const bits = version === 4 ? 32 : 128;
  const prefix = digits === undefined ? bits : Number(digits);
  if (version === 0 || prefix > bits) return undefined;
  return { address, prefix, family: version === 4 ? "ipv4" : "ipv6" };
}
