export interface Line {
  tea: string;
  tins: number;
  /** The price of one tin. */
  cents: number;
}

export interface Order {
  name: string;
  email: string;
  delivery: string;
  note: string;
  isGift: boolean;
  lines: Line[];
}

/** Writes an order to the account's embedded SQLite database, whole or not at all, and gives its number. */
export function saveOrder({ name, email, delivery, note, isGift, lines }: Order): number {
  const db = session.getDatabase();
  db.execute(`create table if not exists orders (
    id integer primary key, placed text default current_timestamp,
    name text, email text, delivery text, note text, gift integer)`);
  db.execute(`create table if not exists order_lines (
    order_id integer references orders, tea text, tins integer, cents integer, primary key (order_id, tea))`);

  db.begin();
  const insert = "insert into orders (name, email, delivery, note, gift) values (?, ?, ?, ?, ?) returning id";
  const id: number = db.queryValue(insert, name, email, delivery, note, isGift);
  for (const { tea, tins, cents } of lines) {
    db.execute("insert into order_lines values (?, ?, ?, ?)", id, tea, tins, cents);
  }
  db.commit();
  return id;
}

export function findOrder(id: number): Pick<Order, "name" | "lines"> {
  const db = session.getDatabase();
  return {
    name: db.queryValue("select name from orders where id = ?", id),
    lines: db.query("select tea, tins, cents from order_lines where order_id = ? order by rowid", id) as Line[],
  };
}
