-- CreateEnum
CREATE TYPE "Role" AS ENUM ('read', 'write', 'admin');

-- AlterTable
ALTER TABLE "Run" ADD COLUMN     "backend" TEXT NOT NULL DEFAULT 'cpu',
ADD COLUMN     "crashes" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "fork" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "note" TEXT,
ADD COLUMN     "owner" TEXT,
ADD COLUMN     "tags" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "timeLimit" DOUBLE PRECISION,
ADD COLUMN     "workerId" TEXT;

-- AlterTable
ALTER TABLE "Study" ADD COLUMN     "attempts" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "crashes" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "heartbeatAt" TIMESTAMPTZ(3),
ADD COLUMN     "note" TEXT,
ADD COLUMN     "owner" TEXT,
ADD COLUMN     "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
ADD COLUMN     "reuse" BOOLEAN NOT NULL DEFAULT true,
ADD COLUMN     "startedAt" TIMESTAMPTZ(3),
ADD COLUMN     "tags" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "workerId" TEXT;

-- CreateTable
CREATE TABLE "ParameterNumber" (
    "hash" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "value" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "ParameterNumber_pkey" PRIMARY KEY ("hash","path")
);

-- CreateTable
CREATE TABLE "Token" (
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "role" "Role" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Token_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "Worker" (
    "id" TEXT NOT NULL,
    "host" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "device" TEXT NOT NULL,
    "backends" TEXT[],
    "threads" INTEGER NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "heartbeatAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Worker_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "ParameterNumber_path_value_idx" ON "ParameterNumber"("path", "value");

-- CreateIndex
CREATE UNIQUE INDEX "Token_hash_key" ON "Token"("hash");

-- CreateIndex
CREATE INDEX "Run_method_createdAt_id_idx" ON "Run"("method", "createdAt", "id");

-- CreateIndex
CREATE INDEX "Run_owner_status_idx" ON "Run"("owner", "status");

-- CreateIndex
CREATE INDEX "Run_tags_idx" ON "Run" USING GIN ("tags");

-- AddForeignKey
ALTER TABLE "ParameterNumber" ADD CONSTRAINT "ParameterNumber_hash_fkey" FOREIGN KEY ("hash") REFERENCES "ParameterSet"("hash") ON DELETE CASCADE ON UPDATE CASCADE;

-- The words of a run's title and note, for the filter by text.
CREATE INDEX "Run_words_sql" ON "Run"
USING GIN (to_tsvector('simple', coalesce("title", '') || ' ' || coalesce("note", '')));

-- Each number, typed as one or as text, that is in no list, or among the first 8 items of one list.
-- Matrices and tables are left out that way. `isIndexed` in search.ts repeats this rule.
CREATE FUNCTION parameter_numbers(parameters jsonb) RETURNS TABLE (path text, value float8)
LANGUAGE sql IMMUTABLE ROWS 10 AS $$
  WITH RECURSIVE node(path, item, listed) AS (
    SELECT key, value, false FROM jsonb_each(parameters)
    UNION ALL
    SELECT node.path || '.' || child.key, child.item, node.listed OR child.listed
    FROM node, LATERAL (
      SELECT key, value, false
      FROM jsonb_each(CASE WHEN jsonb_typeof(node.item) = 'object' THEN node.item END)
      UNION ALL
      SELECT k::text, node.item -> k, true FROM generate_series(0, 7) k
      WHERE jsonb_typeof(node.item) = 'array' AND NOT node.listed AND node.item -> k IS NOT NULL
    ) child(key, item, listed)
  )
  SELECT path, (item #>> '{}')::float8 FROM node
  WHERE length(path) <= 200 AND CASE jsonb_typeof(item)
    WHEN 'number' THEN true
    WHEN 'string' THEN item #>> '{}' ~ '^[-+]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9]{1,2})?$'
  END
$$;

INSERT INTO "ParameterNumber" ("hash", "path", "value")
SELECT "hash", path, value FROM "ParameterSet", parameter_numbers("parameters")
ON CONFLICT DO NOTHING;
