# One image serves as the server and as a worker; see docs/server.md.
FROM node:22-bookworm-slim AS build
WORKDIR /opt/rholab
COPY . .
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund \
  && npm run build \
  && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# The Vulkan loader, for a worker that is given a GPU.
RUN apt-get update \
  && apt-get install -y --no-install-recommends libvulkan1 libegl1 libxext6 \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/rholab
COPY --from=build /opt/rholab/package.json ./
COPY --from=build /opt/rholab/node_modules node_modules
COPY --from=build /opt/rholab/dist dist
COPY --from=build /opt/rholab/examples examples
COPY --from=build /opt/rholab/prisma prisma
USER node
ENV NODE_ENV=production
EXPOSE 4000
ENTRYPOINT ["node", "dist/rholab.js"]
CMD ["serve", "--host", "0.0.0.0", "--port", "4000"]
