// Serves the built page until it is interrupted.

import { serve } from "./server.js";

try {
  const { url } = await serve(Number(process.env.PORT ?? 8000));
  console.log(`== The page is at ${url} until you press Ctrl-C`);
} catch (error) {
  console.error(`scripts/web: ${error instanceof Error ? error.message : error}; set PORT to a free port`);
  process.exitCode = 1;
}
