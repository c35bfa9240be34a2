// Takes the token out of an invitation's address at once, and signs in with it.

function useInvitation() {
  const token = location.hash.slice(1);
  if (token === "") return;

  history.replaceState(null, "", location.pathname);
  const field = /** @type {HTMLInputElement} */ (document.getElementById("invitation"));
  field.value = token;
  field.form?.requestSubmit();
}

useInvitation();
addEventListener("hashchange", useInvitation);
