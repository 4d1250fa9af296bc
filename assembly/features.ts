// Flags that let the optimizer remove unused features. Each is set only by the calls that need its
// code. If a program makes none of those calls, the optimizer sees that the flag is always false,
// and drops that code.

import { initPowers } from "./number/wide";

export let usesFloats = false;
export let usesStyles = false;
export let usesRaw = false;
export let usesTokens = false;
export let usesDates = false;
export let usesLists = false;
export let usesRollback = false;
export let usesFills = false;
export let usesBatches = false;
export let usesBase64 = false;
/**
 * Whether the program is the module that hosts call. Only that has the option `decimals`, the flags
 * of `Lone`, tokens of base64 and cells, the measuring of raw text, the ends of lines and items,
 * and lazy nodes that the host fills.
 */
export let usesAbi = false;

export function useFloats(): void {
  if (!usesFloats) initPowers();
  usesFloats = true;
}


@inline
export function useStyles(): void {
  usesStyles = true;
}

/** Raw text needs the styler too, since only that can split it into lines. */
@inline
export function useRaw(): void {
  usesRaw = usesStyles = true;
}


@inline
export function useTokens(): void {
  usesTokens = true;
}


@inline
export function useDates(): void {
  usesDates = true;
}


@inline
export function useLists(): void {
  usesLists = true;
}


@inline
export function useRollback(): void {
  usesRollback = true;
}


@inline
export function useFills(): void {
  usesFills = usesTokens = usesRollback = true;
}


@inline
export function useBase64(): void {
  usesBase64 = true;
}


@inline
export function useBatches(): void {
  usesBatches = true;
}

/** Enables what the ABI offers, since a host may call any export. */
export function useEverything(): void {
  useFloats();
  usesRaw = usesStyles = usesTokens = usesDates = usesLists = usesBase64 = usesAbi = true;
}
