# One image for the API and the workers. It holds no Redis: give it REDIS_URL.
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
WORKDIR /app
ENV NODE_ENV=production
COPY --from=build /app/package.json ./package.json
COPY --from=build /app/node_modules ./node_modules
COPY --from=build /app/shared/store/lua ./shared/store/lua
COPY --from=build /app/dist ./dist
# A new volume that is mounted here gets this folder's owner.
RUN mkdir /blobs && chown 1000:1000 /blobs
# The image's own "node" user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
CMD ["api", "--host", "0.0.0.0"]
