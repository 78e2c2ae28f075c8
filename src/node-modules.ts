/**
 * Node's larger modules, loaded at their first use. Each would add milliseconds to every start and megabytes to every
 * idle process, and many servers never need them.
 */
export const node = {
  get http(): typeof import("node:http") {
    return process.getBuiltinModule("node:http");
  },
  get net(): typeof import("node:net") {
    return process.getBuiltinModule("node:net");
  },
  get zlib(): typeof import("node:zlib") {
    return process.getBuiltinModule("node:zlib");
  },
};
