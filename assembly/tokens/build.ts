// Builds nodes from tokens. A host that wants all or nothing counts the tokens first.

import { Kind, Status, Token } from "../abi";
import { DraftForm, discardDraft, draft, draftBytes, draftUnits } from "../pool/draft";
import { holdsText } from "../pool/kinds";
import { IntegerFormat, NONE, Node, RawFormat } from "../pool/node";
import { allocate, handleOf, hasNodes, resolve } from "../pool/slots";
import { keepText } from "../pool/strings";
import { unitsReadTo } from "../text/joined";
import { append, free } from "../tree/edit";
import { linkTouched } from "../tree/links";
import { takeDraft } from "../tree/values";
import { touch } from "../tree/watch";
import { TokenHeader, isFloats, isNumbers, isText } from "./token";

/** The handle of the container that the last `build` left open. */
export let openHandle = 0;
/** The number of nodes that the last tokens to be counted would take. */
export let nodesCounted = 0;

// The state of one call.
let tokensEnd: usize = 0;
let text: usize = 0;
let textEnd: usize = 0;
/** The container that takes the next node, and the first node that was made without a container. */
let parent = NONE;
let root = NONE;

function begin(tokens: usize, size: usize, textBytes: usize): void {
  text = tokensEnd = tokens + size;
  textEnd = text + textBytes;
}

/**
 * Returns the string bytes that the tokens' nodes would take. Each piece of a text is counted alone,
 * so other calls may come between the pieces, and raw text is not checked.
 */
export function count(tokens: usize, size: usize, textBytes: usize): i32 {
  begin(tokens, size, textBytes);
  let total = 0;
  let nodes = 0;
  for (let token = changetype<TokenHeader>(tokens); changetype<usize>(token) < tokensEnd;) {
    const type = token.type;
    const next = nextToken(token);
    if (!next) return Status.OutOfRange;
    total += token.keySize;
    nodes += <i32>(token.keySize != 0);
    if (isText(type) || type == Token.Units) {
      const stored = draftText(token, true);
      discardDraft(); // it may be raw text, which must not become a string unescaped
      if (stored < 0) return stored;
      total += stored;
      nodes += <i32>!token.has(Token.More);
    } else if (isNumbers(type)) {
      nodes += (token.size + 7) >> 3;
    } else {
      nodes += <i32>(type != Token.CloseArray && type != Token.CloseObject && type != Token.Node);
    }
    token = next;
  }
  nodesCounted = nodes;
  return total & i32.MAX_VALUE;
}

/**
 * Appends the tokens' nodes to a container. If that is none, they make one tree,
 * whose handle is returned. After a failure the container keeps what it was given.
 */
export function build(container: Node, tokens: usize, size: usize, textBytes: usize): i32 {
  if (container && !container.isContainer) return Status.WrongType;
  begin(tokens, size, textBytes);
  parent = container;
  root = NONE;
  for (let token = changetype<TokenHeader>(tokens); changetype<usize>(token) < tokensEnd;) {
    const next = nextToken(token);
    const status = next ? take(token) : Status.OutOfRange;
    if (status) {
      if (root) free(root);
      return status;
    }
    token = next;
  }
  openHandle = handleOf(parent);
  return handleOf(root);
}

/** Appends a float, a bool, null, or the draft as a string, as one token would. */
export function appendValue(container: Node, kind: Kind, value: f64): Status {
  if (!container.isContainer) return Status.WrongType;
  parent = container;
  if (kind == Kind.Float || kind == Kind.Bool || kind == Kind.Null)
    return add(kind, 0, reinterpret<i64>(value));
  return kind == Kind.String ? addDraft(kind, 0) : Status.WrongType;
}

/** The next token, or none if this one's payload runs past the end. */
@inline
function nextToken(token: TokenHeader): TokenHeader {
  if (!isText(token.type) && !isNumbers(token.type)) return changetype<TokenHeader>(token.payload);
  return changetype<TokenHeader>(token.fitsIn(tokensEnd) ? token.next : 0);
}

function take(token: TokenHeader): Status {
  const type = token.type;
  if (token.keySize) {
    if (!token.isKeyInTable) return Status.OutOfRange;
    const stored = draft(Kind.String, token.key, token.keySize, false);
    const status = stored < 0 ? stored : addDraft(Kind.String, 0);
    if (status) return status;
  }
  if (isText(type) || type == Token.Units) {
    const stored = draftText(token, false);
    if (stored < 0 || token.has(Token.More)) return min(stored, Status.Ok);
    return addDraft(kindOfText(type), type == Token.Digits ? RawFormat.Digits : RawFormat.Json);
  }
  if (isNumbers(type)) return addNumbers(token);
  switch (type) {
    case Token.Int32:
      return add(Kind.Float, 0, reinterpret<i64>(<f64>(<i32>token.size)));
    case Token.Null:
      return add(Kind.Null, 0, 0);
    case Token.True:
    case Token.False:
      return add(Kind.Bool, 0, reinterpret<i64>(<f64>(type == Token.True)));
    case Token.OpenArray:
      return add(Kind.Array, 0, 0);
    case Token.OpenObject:
      return add(Kind.Object, 0, 0);
    case Token.CloseArray:
    case Token.CloseObject:
      if (!parent) break;
      parent = parent.parent;
      return Status.Ok;
    case Token.Node:
      return adopt(resolve(token.size));
  }
  return Status.OutOfRange;
}

function kindOfText(type: Token): Kind {
  return type == Token.Raw || type == Token.Digits ? Kind.Raw : Kind.String;
}

/** Returns the draft's size so far, or a status. */
function draftText(token: TokenHeader, isAlone: bool): i32 {
  if (token.type != Token.Units) {
    const kind = kindOfText(token.type);
    const form =
      token.type == Token.Base64
        ? DraftForm.Base64
        : kind == Kind.Raw
          ? DraftForm.Json
          : DraftForm.Text;
    const continues = !isAlone && token.has(Token.Continued);
    return draft(isAlone ? Kind.String : kind, token.payload, token.size, continues, form);
  }
  const stored = draftUnits(text, textEnd, token.size);
  text = unitsReadTo;
  return stored;
}

function addNumbers(token: TokenHeader): Status {
  const type = token.type;
  const float = type == Token.Float ? Kind.Float : Kind.Float32;
  const kind = isFloats(type) ? float : type == Token.Date ? Kind.Date : Kind.Integer;
  const signedness = type == Token.Signed ? IntegerFormat.Signed : IntegerFormat.Unsigned;
  for (let done: u32 = 0; done < token.size; done += 8) {
    const status = add(
      kind,
      kind == Kind.Integer ? signedness : 0,
      load<i64>(token.payload + done),
    );
    if (status) return status;
  }
  return Status.Ok;
}

function addDraft(kind: Kind, format: i32): Status {
  const status = takeDraft(kind, 0);
  return status ? status : add(kind, format, 0);
}

/**
 * Adds a node, whose text is the draft. It makes no call once the node is allocated, so a stack
 * overflow cannot leave it half linked.
 */
function add(kind: Kind, format: i32, bits: i64): Status {
  const status = checkPlace(kind);
  if (status) return status;
  touch(parent);
  const node = allocate(kind, format);
  node.bits = bits;
  if (holdsText(kind)) inline.always(keepText(node, draftBytes));
  if (parent) linkTouched(parent, node);
  else root = node;
  if (node.isContainer) parent = node;
  return Status.Ok;
}

/** Whether a new node of this kind may come next. */
@inline
function checkPlace(kind: Kind): Status {
  if (!hasNodes(1)) return Status.PoolFull;
  if (!parent) return root ? Status.OutOfRange : Status.Ok;
  const wantsKey = parent.tag == Kind.Object && !(parent.size & 1);
  return wantsKey && kind != Kind.String ? Status.WrongType : Status.Ok;
}

function adopt(node: Node): Status {
  if (!node) return Status.StaleNode;
  return parent ? append(parent, node) : Status.OutOfRange;
}
