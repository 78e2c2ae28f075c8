// Preloaded into a command: at the Nth change to the disk, the process is killed, or the disk is full from then on.
import fs from "node:fs/promises";

const [fault, step] = process.env.FAULT.split(" ");
let steps = 0;

function faulty(owner, name, needsRoom) {
  const real = owner[name];
  owner[name] = async function (...args) {
    if (++steps === Number(step)) console.log("FAULT");
    if (fault === "kill" && steps === Number(step)) process.kill(process.pid, "SIGKILL");
    if (fault === "full" && steps >= Number(step) && needsRoom) {
      if (name === "writeFile") await real.call(this, args[0].subarray(0, args[0].length >> 1));
      throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC", syscall: name });
    }
    return await real.apply(this, args);
  };
}

const handle = await fs.open(import.meta.path);
faulty(Object.getPrototypeOf(handle), "writeFile", true);
await handle.close();
faulty(fs, "rename", true);
faulty(fs, "rm", false);
