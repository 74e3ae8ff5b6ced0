// Checks drawings through a threadlint server:  node check.js HOST:PORT FILE...
// THREADLINT_TOKEN gives the bearer token, and THREADLINT_SERVER_CA the authority's certificate for TLS.
// The exit status is that of `threadlint check`: 0 passed, 1 an error found, 2 wrong call, 3 a drawing not checked.

import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const PROTOS = fileURLToPath(new URL("../../protos", import.meta.url));
const TIMEOUT_MS = 120_000;

function connect(address) {
  const definition = protoLoader.loadSync("threadlint/v1/service.proto", {
    includeDirs: [PROTOS],
    enums: String,
    defaults: true,
  });
  const { ThreadLintService } = grpc.loadPackageDefinition(definition).threadlint.v1;
  const authority = process.env.THREADLINT_SERVER_CA;
  const credentials = authority ? grpc.credentials.createSsl(readFileSync(authority)) : grpc.credentials.createInsecure();
  // The reply for a long parts list can pass gRPC's default limit of 4 MiB.
  return new ThreadLintService(address, credentials, { "grpc.max_receive_message_length": -1 });
}

async function check(client, name) {
  const request = { name, content: await readFile(name), settings: { lang: "LANGUAGE_EN" } };
  const metadata = new grpc.Metadata();
  if (process.env.THREADLINT_TOKEN) metadata.set("authorization", `Bearer ${process.env.THREADLINT_TOKEN}`);
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return (await promisify(client.check).call(client, request, metadata, { deadline })).drawing;
    } catch (error) {
      // The same status also means an oversize request, which no waiting will cure.
      if (error.code !== grpc.status.RESOURCE_EXHAUSTED || !error.details.includes("busy")) throw error;
      await pause(250 + Math.random() * 500);
    }
  }
}

// A drawing's text must not reach the terminal as an escape sequence.
const say = (line) => console.log(line.replace(/\p{Cc}/gu, "\ufffd"));
const word = (value) => value.replace(/^(SEVERITY|CHECK_STATUS)_/, "").replace("_", "-").toLowerCase();

function place({ page, line, layout, cell }) {
  if (page) return ` page ${page}`;
  if (cell) return ` cell ${cell}`;
  if (layout) return ` layout ${layout}`;
  return line ? ` line ${line}` : "";
}

const [address, ...names] = process.argv.slice(2);
if (names.length === 0) {
  console.error("usage: node check.js HOST:PORT FILE...");
  process.exit(2);
}

const client = connect(address);
let failed = false;
let unchecked = false;
for (const name of names) {
  const drawing = await check(client, name).catch((error) => ({
    status: "CHECK_STATUS_NOT_CHECKED",
    reason: error.message,
    findings: [],
  }));
  say(`${name}: ${word(drawing.status)}${drawing.reason ? `: ${drawing.reason}` : ""}`);
  for (const finding of drawing.findings) {
    say(`${name}${place(finding.location)}: ${word(finding.severity)} ${finding.rule}: ${finding.message}`);
    failed ||= finding.severity === "SEVERITY_ERROR" && !finding.suppressed;
  }
  unchecked ||= drawing.status === "CHECK_STATUS_NOT_CHECKED";
}
client.close();
process.exitCode = failed ? 1 : unchecked ? 3 : 0;
