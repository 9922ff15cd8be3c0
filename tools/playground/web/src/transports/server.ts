// Reaches the compiler through `lamb serve`.

import { Outage, type Transport } from "./transport";

const UNREACHABLE = "The playground cannot reach lamb. Is `lamb serve` still running?";

export const transport: Transport = {
  load: () => Promise.resolve(),

  async ask(_, body, signal) {
    const unreachable = (): never => {
      throw new Outage(UNREACHABLE);
    };
    const request = { method: "POST", body, signal };
    const response = await fetch("/internal/question", request).catch(unreachable);
    const text = await response.text().catch(unreachable);
    if (!response.ok) throw new Error(text);
    return text;
  },

  open(job, failed, received) {
    const socket = new WebSocket(`ws://${location.host}/internal/session`);
    socket.onopen = () => socket.send(job);
    socket.onclose = ({ reason }) => failed(new Error(reason || UNREACHABLE));
    socket.onmessage = ({ data }: MessageEvent<string>) => received(data);
    return {
      send: (text) => socket.readyState === WebSocket.OPEN && socket.send(text),
      close: () => socket.close(),
    };
  },
};
