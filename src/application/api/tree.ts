import { toText } from "../../languages/model/convert.ts";
import { html, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject } from "../../languages/model/value.ts";
import type { Component } from "../model/component.ts";
import { COMPONENT_CLASS } from "./component.ts";
import { argument, method } from "./describe.ts";

const NODE_TEMPLATE = "resources/widgets/com.dynamide.treenode.wm";
const SAMPLE = { Fruit: ["Apples", "Pears"], Vegetables: ["Carrots", "Leeks"] };

class TreeNode implements ScriptObject {
  readonly children: TreeNode[] = [];

  constructor(
    readonly id: Text,
    readonly description: Text,
  ) {}

  get scriptClass(): ScriptClass {
    return TREE_CLASS;
  }

  add(description: Text): TreeNode {
    const child = new TreeNode(html`${this.id}_${toText(this.children.length + 1)}`, description);
    this.children.push(child);
    return child;
  }
}

export const TREE_CLASS = defineClass<TreeNode>({
  name: "com.dynamide.widgetbeans.TreeBean",
  doc: "A node for the `tree` widget of Dynamide's own library.",
  construct: method("(): TreeBean", "An empty root.", () => new TreeNode(html`1`, "")),
  fields: {
    ID: { type: "string", doc: "Unique within its tree.", get: (self) => self.id },
    Description: { type: "string", doc: "Its label.", get: (self) => self.description },
  },
  methods: {
    add: method("(description: string): TreeBean", "Adds a child.", (self, description) =>
      self.add(toText(description)),
    ),
    createTestTree: method("(): TreeBean", "Adds sample nodes. Dynamide showed the server's settings here.", (self) => {
      for (const [name, leaves] of Object.entries(SAMPLE)) {
        const branch = self.add(name);
        for (const leaf of leaves) branch.add(leaf);
      }
      return self;
    }),
    getChildren: method("(): TreeBean[]", "Its children.", (self) => [...self.children]),
    getChildCount: method("(): number", "How many it has.", (self) => self.children.length),
    getNodeText: method("(): string", 'Always "".', () => ""),
    dive: method(
      "(id: string, widget: Widget, session: Session): Markup",
      "Renders its children with the library's template.",
      (self, _id, given) => {
        const widget = argument<Component>(given, COMPONENT_CLASS);
        const { session } = widget;
        return session.expand(
          session.definitions.requireSource(NODE_TEMPLATE, undefined),
          widget.variables().set("tree", self),
        );
      },
    ),
  },
});
