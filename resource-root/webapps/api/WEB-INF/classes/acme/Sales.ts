interface Environment {
  getDatabase(): { query(sql: string): object[] };
}

/** How many tins of each tea were ordered. The servlet shares the embedded database of its host's account. */
export default {
  fetch(_request: Request, env: Environment): Response {
    const db = env.getDatabase();
    const hasOrders = db.query("select name from sqlite_master where name = 'order_lines'").length > 0;
    const sales = hasOrders ? db.query("select tea, sum(tins) as tins from order_lines group by tea order by tea") : [];
    return Response.json({ sales });
  },
};
