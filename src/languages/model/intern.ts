/** The one copy of a name that JavaScript keeps for property keys. Two such compare by address, not by content. */
export function interned(name: string): string {
  return Object.keys({ [name]: true })[0] as string;
}
