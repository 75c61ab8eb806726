// A worker runs the same program as the page, which finds its name and serves that.

import { initSync } from "./orograph.js";
import { answer, reportFailure } from "./serving.js";

self.onmessage = ({ data }) => {
  try {
    data.program ? initSync({ module: data.program }) : answer(data);
  } catch (cause) {
    reportFailure(cause);
    self.close();
  }
};
