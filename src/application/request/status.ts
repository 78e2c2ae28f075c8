import { illegalArgument } from "../api/describe.ts";

export function checkedStatus(status: number): number {
  if (status >= 200 && status <= 599) return status;
  throw illegalArgument(`The status ${status} is not between 200 and 599`);
}
