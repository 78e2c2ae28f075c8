/** Answers the name in the form. Handlers import the modules of this folder by name. */
export function greet(): void {
  const name = session.getFieldStringValue("name").trim();
  if (name === "") session.setFieldError("name", "Enter your name");
  session.setFieldValue("greeting", name === "" ? "" : `Hello, ${name}!`);
}
