// A plant's server made with node-opcua, on loopback. Each line of input is a command, and is answered by one line.
const readline = require("node:readline");
const ua = require("node-opcua");

ua.Subscription.maxNotificationPerPublishHighLimit = 5000;

const NAMESPACE = "urn:plant-twin:simulated-plant";
let server, scanning, variables, driven, requests;

function write(id, value, status, time) {
  const dataType = typeof value === "boolean" ? ua.DataType.Boolean : ua.DataType.Double;
  variables.get(id).setValueFromSource({ dataType, value }, ua.StatusCodes[status], new Date(time * 1000));
}

const commands = {
  async start({ port, folder, identity, nodes, otherNamespaces, history, limit, scanMs, user }) {
    const manager = (name) => new ua.OPCUACertificateManager({ rootFolder: `${folder}/${name}` });
    const policies = ["Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"];
    const limits = ["NodesPerRead", "MonitoredItemsPerCall", "NodesPerHistoryReadData", "NodesPerBrowse"];
    server = new ua.OPCUAServer({
      port,
      host: "127.0.0.1",
      hostname: "127.0.0.1",
      serverInfo: { applicationUri: "urn:127.0.0.1:plant-twin" },
      serverCertificateManager: manager("applications"),
      userCertificateManager: manager("users"),
      certificateFile: identity.certificate,
      privateKeyFile: identity.key,
      securityPolicies: user ? policies.map((name) => ua.SecurityPolicy[name]) : [ua.SecurityPolicy.None],
      securityModes: (user ? ["Sign", "SignAndEncrypt"] : ["None"]).map((name) => ua.MessageSecurityMode[name]),
      allowAnonymous: !user,
      userManager: { isValidUser: (name, password) => name === user?.[0] && password === user?.[1] },
      maxConnectionsPerEndpoint: 50,
      serverCapabilities: {
        maxSessions: 50,
        operationLimits: Object.fromEntries(limits.map((name) => [`max${name}`, limit])),
      },
    });
    await server.initialize();
    const space = server.engine.addressSpace;
    for (let number = 0; number < otherNamespaces; number++) space.registerNamespace(`urn:other:${number}`);
    const namespace = space.registerNamespace(NAMESPACE);
    const folders = new Map();
    variables = new Map();
    driven = new Map();
    requests = {};
    // What a moving value is at any time follows from that time, so that a test can tell a true sample.
    const drive = (id, base, scan) => write(id, base * (1 + (scan % 1000) * 1e-6), "Good", (scan * scanMs) / 1000);
    for (const { id, value, unit, moves, sampledMs } of nodes) {
      const [top, ...rest] = id.split(".");
      if (!folders.has(top)) folders.set(top, namespace.addFolder(space.rootFolder.objects, { browseName: top }));
      const dataType = typeof value === "boolean" ? "Boolean" : "Double";
      const common = { componentOf: folders.get(top), nodeId: `s=${id}`, browseName: rest.join("."), dataType };
      if (sampledMs) common.minimumSamplingInterval = sampledMs;
      const engineeringUnits = unit && ua.makeEUInformation(unit, "", "");
      const variable = unit
        ? namespace.addAnalogDataItem({ ...common, engineeringUnits, engineeringUnitsRange: { low: -1e9, high: 1e9 } })
        : namespace.addVariable(common);
      variables.set(id, variable);
      if (moves) drive(id, value, Math.floor(Date.now() / scanMs));
      else write(id, value, "Good", Date.now() / 1000);
      if (history) space.installHistoricalDataNode(variable, { maxOnlineValues: 5000 });
      if (moves) driven.set(id, value);
    }
    const clock = namespace.addVariable({ nodeId: "s=Plant.Clock", browseName: "Clock", dataType: "DateTime" });
    let last = 0;
    scanning = setInterval(() => {
      const scan = Math.floor(Date.now() / scanMs);
      if (scan === last) return;
      last = scan;
      for (const [id, base] of driven) drive(id, base, scan);
      clock.setValueFromSource({ dataType: ua.DataType.DateTime, value: new Date(scan * scanMs) });
    }, 10);
    server.on("request", ({ schema }) => (requests[schema.name] = (requests[schema.name] ?? 0) + 1));
    await server.start();
  },
  async stop() {
    clearInterval(scanning);
    await server.shutdown(0);
  },
  write({ id, value, status, time }) {
    driven.delete(id);
    write(id, value, status, time);
  },
  requests: () => requests,
  async trust({ certificate, users }) {
    const manager = users ? server.userCertificateManager : server.serverCertificateManager;
    await manager.trustCertificate(require("node:fs").readFileSync(certificate));
  },
};

(async () => {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const { command, ...options } = JSON.parse(line);
    console.log(`answer ${JSON.stringify((await commands[command](options)) ?? null)}`);
  }
  process.exit(0);
})();
