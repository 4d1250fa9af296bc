/** Puts a result, or its failure, where the test looks for it. */
export async function report(promise) {
  const result = await promise.catch(({ code, message }) => ({ code, message }));
  document.body.dataset.result = JSON.stringify(result);
}
