FROM node:22-bookworm-slim AS build
WORKDIR /project
COPY . .
RUN npm ci --omit=dev && npm run build && scripts/image-root.sh dist/copal /image

FROM scratch
COPY --from=build /image /
USER 65532:65532
WORKDIR /srv
ENV COPAL_ADMIN_PORT=9090
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["/copal", "health"]
ENTRYPOINT ["/copal"]
CMD ["serve"]
