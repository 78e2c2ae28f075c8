import { saveOrder } from "orders";

const MOST_TINS = 20;
const LONGEST_TEXT = 200;

const typed = (field: string): string => session.getFieldStringValue(field).trim();

/** The catalog is the page's own widgets, so prices never come from the browser. */
function teasOn(page: Page): Widget[] {
  return page.getWidgets().filter((widget) => widget.get("type") === "acme.tea");
}

/** A field in error shows the page again, with the message beside its input. */
function check(field: string, isValid: boolean, message: string): void {
  if (!isValid) session.setFieldError(field, session.internationalize(`error.${message}`));
}

export function validateOrder(page: Page): void {
  const teas = teasOn(page).map((tea) => tea.getID());
  for (const tea of teas) check(tea, /^\d*$/.test(typed(tea)) && Number(typed(tea)) <= MOST_TINS, "tins");
  const hasTea = teas.some((tea) => Number(typed(tea)) !== 0);
  check(teas[0], hasTea, "empty");
  check("name", typed("name") !== "", "name");
  check("email", /^[^@\s]+@[^@\s]+$/.test(typed("email")), "email");
  check("delivery", ["post", "pickup"].includes(typed("delivery")), "delivery");
  for (const field of ["name", "email", "note"]) check(field, typed(field).length <= LONGEST_TEXT, "long");
}

export function placeOrder(page: Page): void {
  const teas = teasOn(page);
  const id = saveOrder({
    name: typed("name"),
    email: typed("email"),
    delivery: typed("delivery"),
    note: typed("note"),
    isGift: typed("gift") === "true",
    lines: teas
      .map((tea) => ({ tea: tea.getID(), tins: Number(tea.getValue()), cents: Number(tea.get("cents")) }))
      .filter(({ tins }) => tins > 0),
  });
  session.setFieldValue("order", id);
  for (const tea of teas) tea.setValue("0");
}
