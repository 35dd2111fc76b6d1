// Runs the tests' functions inside the editor, to set a scene quickly. Its socket is in their private folder.
const http = require('node:http');
const { json } = require('node:stream/consumers');
const vscode = require('vscode');

exports.activate = () => {
  const server = http.createServer(async (request, response) => {
    try {
      const { source, args } = await json(request);
      response.end(JSON.stringify({ value: await (0, eval)(source)(vscode, ...args) }));
    } catch (error) {
      response.end(JSON.stringify({ error: String(error) }));
    }
  });
  server.listen(process.env.DRIVER_SOCKET);
};
