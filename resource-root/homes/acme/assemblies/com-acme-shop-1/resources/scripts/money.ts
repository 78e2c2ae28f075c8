/** `$12.50`, or `12,50 $` in Spanish. Scripts have no `Intl`. */
export function formatMoney(cents: number): string {
  const amount = (cents / 100).toFixed(2).replace(".", session.internationalize("money.point"));
  return session.internationalize("money.pattern").replace("0", amount);
}
