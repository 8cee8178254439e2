// The header of a run's pages: sharing, and comments on the view that is open.

import { commentsButton } from "./comments.js";
import { openShareDialog } from "./share.js";

const share = document.getElementById("share-button");
share?.addEventListener("click", () => openShareDialog(share.dataset));
commentsButton(document.getElementById("comments-button"));
