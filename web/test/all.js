// The tests run in one process, so that they share one browser.

import "./geometry.js";
import "./interface.js";
import "./failures.js";
