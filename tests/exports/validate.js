// Fails if Khronos's validator finds an error in the given GLB.
const file = process.argv[2];
require("gltf-validator").validateBytes(new Uint8Array(require("fs").readFileSync(file))).then(({ issues }) => {
  console.log(`${file}: ${issues.numErrors} errors, ${issues.numWarnings} warnings`);
  for (const issue of issues.messages.filter((message) => message.severity < 2).slice(0, 5)) console.log(issue);
  process.exit(issues.numErrors > 0 ? 1 : 0);
});
