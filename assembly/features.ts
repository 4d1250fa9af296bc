// What a program can reach. Each flag is set only by the calls that need its code. If a program
// has none of them, the optimizer sees that the flag is never set, and drops that code.

import { initPowers } from "./number/wide";

export let usesFloats = false;
export let usesStyles = false;
export let usesRaw = false;
export let usesTokens = false;
export let usesDates = false;
export let usesLists = false;
export let usesOwnValues = false;
/** Rounding and base64, which only the ABI offers. */
export let usesAbi = false;

export function useFloats(): void {
  if (!usesFloats) initPowers();
  usesFloats = true;
}


@inline
export function useStyles(): void {
  usesStyles = true;
}

/** Only the styler can split raw text into lines. */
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
export function useOwnValues(): void {
  usesOwnValues = true;
}

/** A host may ask for anything. */
export function useEverything(): void {
  useFloats();
  usesRaw = usesStyles = usesTokens = usesDates = usesLists = usesAbi = true;
}
