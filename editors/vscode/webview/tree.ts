// A tree as the program describes it. The web page draws it too, and counts places in its own way.

export interface TreeNode<Range = unknown> {
  label: string;
  range: Range;
  parent: number | null;
  isFocus: boolean;
  isOperator: boolean;
  /** It has operators in it that are not drawn. */
  isFolded: boolean;
  /** For a chain that is drawn flat, how long it is and how it groups. */
  note: string | null;
}

export interface Words {
  /** The expression, with the parentheses that are only implied set apart. */
  expressionParts: { text: string; isAdded: boolean }[];
  /** The explanation, with its code set apart. */
  phrases: { text: string; isCode: boolean }[];
}

/** The nodes are in preorder. */
export interface DrawnTree<Range> extends Words {
  expression: string;
  explanation: string;
  nodes: TreeNode<Range>[];
}
