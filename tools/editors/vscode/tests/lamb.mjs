import { resolve } from "node:path";
import process from "node:process";

export const EXTENSION = resolve(import.meta.dirname, "..");
export const PROJECT = resolve(EXTENSION, "../../..");
export const LAMB = process.env.LAMB ?? resolve(PROJECT, "target/debug/lamb");
