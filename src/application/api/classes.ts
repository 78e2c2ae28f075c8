import type { ScriptClass } from "../../languages/model/script-class.ts";
import { DATA_CLASSES } from "../datasources/classes.ts";
import { DATATYPE_CLASSES } from "../model/datatypes.ts";
import { PROPERTY_CLASS } from "../model/property.ts";
import { TEMPLATE_CONTEXT_CLASS } from "../render/variables.ts";
import { UTILITY_CLASSES } from "../utilities/classes.ts";
import { COMPONENT_CLASS, WIDGET_TYPE_CLASS } from "./component.ts";
import { EVENT_CLASS } from "./event.ts";
import { FIELD_CLASS } from "./field.ts";
import { PAGE_CLASS } from "./page.ts";
import { PUBLISH_CONTROL_CLASS } from "./publish-control.ts";
import { PRINCIPAL_CLASS, REQUEST_CLASS } from "./request.ts";
import { CONTEXT_NODE_CLASS, MAPPING_CLASS } from "./resource-manager.ts";
import { RESPONSE_CLASS } from "./response.ts";
import { SESSION_CLASS } from "./session.ts";
import { TREE_CLASS } from "./tree.ts";
import { UPLOAD_CLASS } from "./upload.ts";
import { WIDGET_CLASS } from "./widget.ts";

/** All that an application's scripts and templates can reach, beside their languages' own classes. */
export const API_CLASSES: readonly ScriptClass[] = [
  SESSION_CLASS,
  EVENT_CLASS,
  COMPONENT_CLASS,
  PAGE_CLASS,
  WIDGET_CLASS,
  WIDGET_TYPE_CLASS,
  FIELD_CLASS,
  PROPERTY_CLASS,
  ...DATATYPE_CLASSES,
  REQUEST_CLASS,
  RESPONSE_CLASS,
  PRINCIPAL_CLASS,
  UPLOAD_CLASS,
  TEMPLATE_CONTEXT_CLASS,
  CONTEXT_NODE_CLASS,
  MAPPING_CLASS,
  PUBLISH_CONTROL_CLASS,
  ...DATA_CLASSES,
  TREE_CLASS,
  ...UTILITY_CLASSES,
];
