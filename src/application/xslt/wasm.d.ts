declare module "libxslt-wasm/output/libxslt.wasm" {
  const path: string;
  export default path;
}
