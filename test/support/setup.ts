import { afterAll, setDefaultTimeout } from "bun:test";
import { removeDatabases } from "./databases.ts";
import { removeTempTrees } from "./files.ts";

// Many tests start real processes, which is slow on a busy machine.
setDefaultTimeout(60_000);
afterAll(removeDatabases);
afterAll(removeTempTrees);
