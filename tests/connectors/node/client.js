// A client made with node-opcua. Each line of input is a command, and is answered by one line.
const fs = require("node:fs");
const readline = require("node:readline");
const ua = require("node-opcua");

let client, session, index;
const nodeId = (path) => `ns=${index};s=${path}`;
const shown = ({ value, statusCode, sourceTimestamp }) => ({
  value: value.value,
  status: statusCode.name,
  time: sourceTimestamp && sourceTimestamp.getTime() / 1000,
});
const outcome = (request) => request.then((result) => (result.statusCode ?? result).name).catch((error) => error.message);

const commands = {
  async connect({ endpoint, namespace, folder, identity, server, secure, user }) {
    await client?.disconnect();
    const manager = new ua.OPCUACertificateManager({ rootFolder: folder });
    await manager.initialize();
    if (server) await manager.trustCertificate(fs.readFileSync(server));
    client = ua.OPCUAClient.create({
      applicationUri: "urn:127.0.0.1:plant-twin",
      clientCertificateManager: manager,
      certificateFile: identity.certificate,
      privateKeyFile: identity.key,
      securityMode: ua.MessageSecurityMode[secure ? "SignAndEncrypt" : "None"],
      securityPolicy: ua.SecurityPolicy[secure ? "Basic256Sha256" : "None"],
      endpointMustExist: false,
      connectionStrategy: { maxRetry: 0 },
    });
    await client.connect(endpoint);
    const login = user && { type: ua.UserTokenType.UserName, userName: user[0], password: user[1] };
    session = await client.createSession(login ?? { type: ua.UserTokenType.Anonymous });
    index = (await session.readNamespaceArray()).indexOf(namespace);
    return "connected";
  },
  read: async ({ path }) => shown(await session.read({ nodeId: nodeId(path), attributeId: ua.AttributeIds.Value })),
  async browse({ path }) {
    return (await session.browse(nodeId(path))).references.map((reference) => reference.browseName.name);
  },
  async unit({ path }) {
    const { engineeringUnits } = await ua.readUAAnalogItem(session, nodeId(path));
    return [engineeringUnits.unitId, engineeringUnits.displayName.text];
  },
  celsius: () => ua.standardUnits.degree_celsius.unitId,
  write({ path, value }) {
    const data = { value: { dataType: ua.DataType.Double, value } };
    return outcome(session.write({ nodeId: nodeId(path), attributeId: ua.AttributeIds.Value, value: data }));
  },
  // Gives the first change that a subscription reports with that status.
  async await({ path, status }) {
    const subscription = await session.createSubscription2({ requestedPublishingInterval: 50, publishingEnabled: true });
    const item = { nodeId: nodeId(path), attributeId: ua.AttributeIds.Value };
    const monitored = ua.ClientMonitoredItem.create(subscription, item, { queueSize: 10 }, ua.TimestampsToReturn.Both);
    return new Promise((resolve, reject) => {
      monitored.on("changed", (data) => data.statusCode.name === status && resolve(shown(data)));
      setTimeout(() => reject(new Error("it never happened")), 60000);
    });
  },
};

(async () => {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const { command, ...options } = JSON.parse(line);
    const answer = await Promise.resolve(commands[command](options)).catch((error) => error.message);
    console.log(`answer ${JSON.stringify(answer)}`);
  }
  process.exit(0);
})();
