// Solves a model on `plm serve` and prints its pivots. It needs nothing of Plm's but solver.proto.
//   node solve.mjs ADDRESS MODEL [DATA FILE]...
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const [address, modelPath, ...dataPaths] = process.argv.slice(2);
if (!modelPath) {
  console.error("Usage: node solve.mjs ADDRESS MODEL [DATA FILE]...");
  process.exit(2);
}

const proto = fileURLToPath(new URL("../../protos/plm/v1/solver.proto", import.meta.url));
const { plm } = grpc.loadPackageDefinition(loader.loadSync(proto, { longs: Number, enums: String, defaults: true, oneofs: true }));

// Names and results can be far larger than the 4 MB that a client takes by default.
const solver = new plm.v1.Solver(address, grpc.credentials.createInsecure(), { "grpc.max_receive_message_length": -1 });
const headers = new grpc.Metadata();
if (process.env.PLM_TOKEN) headers.set("authorization", `Bearer ${process.env.PLM_TOKEN}`);

// Labels come from the data, and must not steer the terminal.
const printable = (text) => text.replace(/\p{Cc}/gu, "?");

try {
  const model = {
    path: basename(modelPath),
    text: readFileSync(modelPath, "utf8"),
    data: dataPaths.map((path) => ({ name: basename(path), content: readFileSync(path) })),
  };
  let names = [];
  for await (const { event, started, pivots, result, refused } of solver.solve({ model }, headers)) {
    if (event === "started") {
      names = [...started.variables, ...started.constraints, "(auxiliary)"].map(printable);
      console.log(printable(started.report.reason));
    } else if (event === "pivots") {
      for (const pivot of pivots.pivots) {
        console.log(`pivot ${pivot.index}: ${names[pivot.entering]} enters, ${names[pivot.leaving] ?? "nothing"} leaves`);
      }
    } else if (event === "result") {
      console.log(`${result.status} ${result.objective ?? ""}`);
      result.variables.forEach((value, j) => console.log(`  ${names[j]} = ${value}`));
    } else if (event === "refused") {
      for (const { file, line, column, code, message } of refused.diagnostics) {
        console.error(printable(`${file}(${line},${column}): ${code}: ${message}`));
      }
    }
  }
} catch (error) {
  console.error(printable(error.message));
  process.exitCode = 1;
} finally {
  solver.close();
}
