//! What the playground's page shows, as the JSON that `playground/web/src/protocol.ts` lists.

pub mod recording;
pub mod reply;
