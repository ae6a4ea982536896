/** A route's options: the schemas that check its request, and what the OpenAPI document says of it. */
export function described<Request extends object>(
  summary: string,
  answer: object,
  request?: Request,
): { schema: Request } {
  return { schema: { tags: ['Bookshop'], summary, response: { 200: answer }, ...request } as Request };
}
