import { formatMoney } from "money";
import { findOrder } from "orders";

/** Reads the visitor's last order back from the database, for the page and its grid. False if there is none. */
export function showReceipt(page: Page): boolean {
  const id = Number(session.getFieldValue("order"));
  if (!id) return false;
  const { name, lines } = findOrder(id);
  const rows = session.createDatasource("lines", "tea", "tins", "amount");
  for (const { tea, tins, cents } of lines) {
    rows.addRow();
    rows.setFieldValue("tea", session.internationalize(`catalog.${tea}.caption`));
    rows.setFieldValue("tins", tins);
    rows.setFieldValue("amount", formatMoney(tins * cents));
  }
  page.set("customer", name);
  page.set("total", formatMoney(lines.reduce((sum, { tins, cents }) => sum + tins * cents, 0)));
  return true;
}
